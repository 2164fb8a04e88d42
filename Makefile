PREFIX ?= /usr/local
# Some build scripts run make themselves, and must not inherit PREFIX or DESTDIR.
CARGO_RUN := env -u MAKEFLAGS -u MFLAGS -u DESTDIR -u PREFIX $(or $(CARGO),cargo)
PROFILE ?= release
BENCHES ?= $(filter-out harness,$(notdir $(wildcard benches/*)))

TARGET := $(or $(CARGO_TARGET_DIR),target)
BUILT := $(TARGET)/$(if $(filter dev,$(PROFILE)),debug,$(PROFILE))
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
ROOT := $(DESTDIR)$(PREFIX)
# A private installation for the demo, the tests and the benchmarks.
STAGE := $(abspath $(TARGET))/install-$(PROFILE)

# GROUP is a folder of tests/, CRATE is a crate's folder, and ONLY is part of a test's name.
TESTS := $(if $(GROUP),-p lpt-tests --test $(GROUP),$(if $(CRATE),-p lpt-$(CRATE),--workspace))

# The names that old makefiles and LIBS settings link against. All of them are liblpt.so.
LINK_NAMES := lptlib LPTLib parlib PARLib PARLIB400 HVLib HVLIB hvlib kdf kui ktxe COM_usrlib KTXE_RP KTXE_AT \
	KI_MultiSite KI_UAPLIB KI_DEBUG HP4284 HP8110 HP8110u prb prbcom prbgen prbFAKE prbTSK9 prbP8 prbT19S prbEG40 prbEG2X

.PHONY: all install packages demo test bench fuzz reference dist

all:
	$(CARGO_RUN) build --profile $(PROFILE) -p liblpt -p lpt-cli

install: all
	install -d "$(ROOT)/bin" "$(ROOT)/lib/pkgconfig" "$(ROOT)/include/kte/sys"
	install -C -m 755 "$(BUILT)/liblpt.so" "$(ROOT)/lib/liblpt.so.0"
	install -C -m 644 include/kte/*.h "$(ROOT)/include/kte"
	install -C -m 644 include/kte/sys/*.h "$(ROOT)/include/kte/sys"
	sed 's/@VERSION@/$(VERSION)/' packaging/lpt.pc.in > "$(BUILT)/lpt.pc"
	install -C -m 644 "$(BUILT)/lpt.pc" "$(ROOT)/lib/pkgconfig"
	@cd "$(ROOT)/lib" && for name in lpt $(LINK_NAMES); do [ -L lib$$name.so ] || ln -sf liblpt.so.0 lib$$name.so; done
	install -C -m 755 "$(BUILT)/kte" "$(BUILT)/ktxe" "$(ROOT)/bin"

# Installs the Debian packages that the tests need, naming them first.
packages:
	scripts/install-packages.sh

demo:
	$(MAKE) install PREFIX="$(STAGE)" DESTDIR=
	scripts/demo.sh "$(STAGE)" "$(TARGET)/demo"

test: packages
	$(MAKE) install PREFIX="$(STAGE)" DESTDIR=
	LPT_TEST_PREFIX="$(STAGE)" KI_KTXE_ERROR_LOG="$(STAGE)/test-errors.log" \
		$(CARGO_RUN) test $(TESTS) --no-fail-fast -- $(ONLY)

bench: packages
	$(MAKE) install PREFIX="$(STAGE)" DESTDIR=
	LPT_TEST_PREFIX="$(STAGE)" $(CARGO_RUN) bench $(addprefix -p lpt-bench-,$(BENCHES))

fuzz:
	fuzz/run.sh

# Rewrites the generated docs, and adds new symbols to the baseline of the C interface.
reference:
	$(MAKE) install PREFIX="$(STAGE)" DESTDIR=
	LPT_TEST_PREFIX="$(STAGE)" LPT_UPDATE_REFERENCE=1 $(CARGO_RUN) test -p lpt-tests --test product reference

dist:
	rm -rf "$(TARGET)/dist"
	$(MAKE) install PREFIX="$(abspath $(TARGET))/dist/liblpt-$(VERSION)" DESTDIR=
	packaging/pack.sh "$(TARGET)/dist/liblpt-$(VERSION)" "$(VERSION)" dist
