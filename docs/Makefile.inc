man_MANS = fhme.1
fhme.1: docs/fhme.1.in Makefile
	$(AM_V_GEN)$(SED) -e 's|[@]VERSION@|$(VERSION)|' -e 's|[@]pkgdatadir@|$(pkgdatadir)|' \
		-e 's|[@]docdir@|$(docdir)|' $(srcdir)/docs/fhme.1.in >$@
CLEANFILES += fhme.1

completiondir = $(datadir)/bash-completion/completions
install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(completiondir)"
	$(INSTALL_DATA) $(srcdir)/docs/fhme.bash "$(DESTDIR)$(completiondir)/fhme"
uninstall-local:
	rm -f "$(DESTDIR)$(completiondir)/fhme"
EXTRA_DIST += docs/fhme.1.in docs/fhme.bash
