# `make` checks every proof, and prints each theorem of Claims.v with the axioms that it rests on.
# `make recheck` has coqchk, Coq's separate checker, go through the library again.
COQFLAGS = -q -noglob -w -ambiguous-paths -Q . Spectral
PACKAGES = On Debian or Ubuntu: apt-get install coq libcoq-coquelicot libcoq-bignums

ifeq ($(shell command -v coqc),)
$(error Coq is not installed. $(PACKAGES))
endif
ifneq ($(shell coqdep -Q . Spectral Statement.v Gaussian.v 2>&1 | grep 'not been found'),)
$(error Coq lacks the library Coquelicot or Bignums. $(PACKAGES))
endif

all: Prove.vo $(patsubst %.v,%.vo,$(wildcard Claims.v))
	@if [ -f Report.v ]; then coqc $(COQFLAGS) Report.v; fi

recheck: Prove.vo
	coqchk -silent -Q . Spectral $(addprefix -norec Spectral.,$(filter-out Witnesses Claims Report,$(basename $(wildcard *.v))))

clean:
	rm -f *.vo *.vok *.vos .*.aux .*.cache .depends

%.vo: %.v
	coqc $(COQFLAGS) $<

.depends: $(wildcard *.v)
	@coqdep -Q . Spectral $^ > $@

-include .depends
.PHONY: all recheck clean
.DELETE_ON_ERROR:
