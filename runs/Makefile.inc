runsdir = $(pkgdatadir)/runs
dist_runs_DATA = \
	runs/landau1d.ini runs/landau2d.ini runs/landau3d.ini runs/twostream.ini runs/bumpontail.ini \
	runs/ionacoustic.ini runs/expression.ini runs/echo.ini runs/driven.ini \
	runs/landau1d-fast.ini runs/landau2d-fast.ini runs/landau3d-fast.ini

bin_SCRIPTS = fhme-plot
fhme-plot: runs/plot/fhme_plot.py Makefile
	$(AM_V_GEN){ echo '#!$(PYTHON)'; cat $(srcdir)/runs/plot/fhme_plot.py; } >$@ && chmod +x $@
EXTRA_DIST += runs/plot/fhme_plot.py
CLEANFILES += fhme-plot
