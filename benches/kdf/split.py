"""Prints the median seconds that the csv module takes merely to split a file into fields."""

import csv
import statistics
import sys
import time
from collections import deque


def seconds(path: str) -> float:
    start = time.perf_counter()
    with open(path, newline="", encoding="utf-8") as file:
        deque(csv.reader(file), maxlen=0)
    return time.perf_counter() - start


if __name__ == "__main__":
    print(statistics.median(seconds(sys.argv[1]) for _ in range(int(sys.argv[2]))))
