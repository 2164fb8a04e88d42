LOT ?= LOT1

# The installation that wrote this file serves when kte is not on the path. `env` makes make see it.
export PATH := $(PATH):@BIN@
export LPT_CONFIG := $(CURDIR)/tester.toml
export KI_KULT_PATH := $(CURDIR)
export KI_KTXE_PLANS := $(CURDIR)/plans
export KI_KTXE_KLF := $(CURDIR)/plans
export KI_KTXE_KDF := $(CURDIR)/results
unexport LPT_DUT

.PHONY: report lot build baseline check clean

report: lot
	env kte report results/$(LOT).kdf -o results/$(LOT).html

lot: build
	mkdir -p results
	env ktxe -cpf main.cpf -i $(LOT)

build:
	env kte build

baseline: lot
	cp results/$(LOT).kdf baseline.kdf

check: baseline.kdf lot
	env kte diff baseline.kdf results/$(LOT).kdf

baseline.kdf:
	$(error there is no baseline yet; run `make baseline`)

clean:
	rm -rf */obj lib*.so *_proto.h
