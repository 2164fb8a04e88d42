//! Tests of product.
