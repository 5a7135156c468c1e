noinst_LIBRARIES = libcore.a libportable.a
CORE_ARCHIVES = libcore.a libportable.a
CORE_LIBS = $(FFTW_LIBS) $(CERF_LIBS) $(MUPARSER_LIBS) $(INIPARSER_LIBS) $(HDF5_LIBS) \
	$(ZLIB_LIBS) $(LAPACKE_LIBS) $(MPI_LIBS)
AM_CPPFLAGS += $(LAPACKE_CFLAGS)

libcore_a_SOURCES = \
	core/analysis/compare.c core/analysis/compare.h core/analysis/conditions.c \
	core/analysis/conditions.h core/analysis/diagnostics.c core/analysis/diagnostics.h \
	core/analysis/diffusion.c core/analysis/diffusion.h core/analysis/dispersion.c \
	core/analysis/dispersion.h core/analysis/electromagnetic.c core/analysis/electromagnetic.h \
	core/analysis/envelope.c core/analysis/envelope.h core/analysis/interpolant.c \
	core/analysis/interpolant.h core/analysis/lapack_runtime.c core/analysis/medium.h \
	core/analysis/pencil.c core/analysis/pencil.h core/analysis/search.c \
	core/analysis/search.h core/analysis/series.c core/analysis/series.h \
	core/analysis/susceptibility.c core/analysis/susceptibility.h core/analysis/tracker.c \
	core/analysis/tracker.h core/analysis/waves.c core/analysis/waves.h \
	core/base/arena.c core/base/arena.h core/base/crew.c core/base/crew.h core/base/digits.c \
	core/base/digits.h core/base/dimension.h core/base/error.c core/base/error.h \
	core/base/machine.c core/base/machine.h core/base/signals.c core/base/signals.h \
	core/base/table.c core/base/table.h core/base/team.c core/base/team.h core/base/text.c \
	core/base/text.h core/base/vector.h core/base/warnings.c core/base/warnings.h \
	core/collisions/cell.c core/collisions/cell.h core/collisions/terms.c \
	core/collisions/terms.h \
	core/comm/comm.h \
	core/commands/check_filter.c core/commands/commands.h core/commands/describe.c \
	core/commands/plan.c core/commands/request.c core/commands/request.h core/commands/run.c \
	core/commands/scan.c \
	core/config/config.c core/config/config.h core/config/field.c core/config/field.h \
	core/config/setup.c core/config/setup.h core/config/unused.c core/config/unused.h \
	core/dvm/dvm.c core/dvm/dvm.h core/dvm/observe.c core/dvm/range.c core/dvm/relax.c \
	core/dvm/shifter.c core/dvm/shifter.h core/dvm/stream.c \
	core/field/amplitudes.c core/field/amplitudes.h core/field/electrostatic.c \
	core/field/field.c core/field/field.h core/field/maxwell.c core/field/maxwell.h \
	core/field/poisson.c core/field/poisson.h \
	core/grid/fft.h core/grid/grid.c core/grid/grid.h core/grid/halo.c core/grid/halo.h \
	core/grid/line_transform.c core/grid/line_transform.h core/grid/modes.c core/grid/modes.h \
	core/grid/pencils.c core/grid/pencils.h \
	core/hme/frame_choice.c core/hme/frame_choice.h core/hme/hme.c core/hme/hme.h \
	core/hme/observe.c core/hme/observe.h core/hme/resolution.c core/hme/resolution.h \
	core/hme/step_choice.c core/hme/step_choice.h \
	core/initial/fields.c core/initial/fields.h core/initial/mixture.c core/initial/mixture.h \
	core/initial/profile.c core/initial/profile.h core/initial/project.c \
	core/initial/project.h core/initial/quadrature.c core/initial/quadrature.h \
	core/initial/shape.c core/initial/shape.h core/initial/source.c core/initial/source.h \
	core/integrators/euler.c core/integrators/integrator.h core/integrators/runge_kutta.c \
	core/integrators/splitting.c core/integrators/system.c core/integrators/system.h \
	core/kernels/dense.h core/kernels/equations.h core/kernels/faces.h core/kernels/kernels.h \
	core/kernels/lanes.h core/kernels/line.h core/kernels/multiplier.c \
	core/kernels/multiplier.h core/kernels/reframe.h core/kernels/relax.h core/kernels/ring.h \
	core/kernels/rows.h core/kernels/select.c core/kernels/spectrum.h core/kernels/stage.h \
	core/kernels/stage_cell.h core/kernels/stream.h core/kernels/terms.h core/kernels/update.h \
	core/model/model.c core/model/model.h core/model/scheme.h \
	core/moments/basis.c core/moments/basis.h core/moments/fluid.h core/moments/hermite.c \
	core/moments/hermite.h core/moments/record.c core/moments/record.h \
	core/moments/relaxation.h \
	core/operators/batch.h core/operators/expansion.h core/operators/faces.c \
	core/operators/faces.h core/operators/filter.c core/operators/filter.h \
	core/operators/primitives.c core/operators/primitives.h core/operators/reframe.c \
	core/operators/reframe.h core/operators/relax.c core/operators/relax.h \
	core/operators/rows.c core/operators/rows.h core/operators/spectral.c \
	core/operators/spectral.h core/operators/spectrum.c core/operators/spectrum.h \
	core/operators/stage.c core/operators/stage.h core/operators/stencil.c \
	core/operators/stencil.h core/operators/streaming.c core/operators/streaming.h \
	core/operators/workspace.h \
	core/output/checkpoint.c core/output/checkpoint.h core/output/estimate.c \
	core/output/estimate.h core/output/files.c core/output/files.h core/output/folder.c \
	core/output/folder.h core/output/history.c core/output/history.h core/output/journal.c \
	core/output/journal.h core/output/openpmd.c core/output/openpmd.h core/output/progress.c \
	core/output/progress.h core/output/samples.c core/output/samples.h \
	core/output/settings_file.c core/output/settings_file.h core/output/snapshot.c \
	core/output/snapshot.h core/output/store.c core/output/store.h core/output/store_data.c \
	core/output/store_private.h core/output/summary.h core/output/summary_json.c \
	core/output/summary_text.c core/output/summary_waves.c core/output/summary_waves.h \
	core/plasma/collisions.c core/plasma/collisions.h core/plasma/extrema.c \
	core/plasma/extrema.h core/plasma/plasma.c core/plasma/plasma.h core/plasma/solver.h \
	core/plasma/splitting.c core/plasma/splitting.h \
	core/plugins/instance.c core/plugins/instance.h core/plugins/load.c core/plugins/load.h \
	core/plugins/search.c core/plugins/search.h \
	core/run/drive.c core/run/drive.h core/run/refine.c core/run/refine.h core/run/restart.c \
	core/run/restart.h core/run/run.c core/run/run.h core/run/tolerance.c core/run/tolerance.h \
	core/run/verify.c core/run/verify.h \
	core/scan/grid.c core/scan/grid.h core/scan/outcome.c core/scan/scan.h core/scan/table.c \
	core/scan/workers.c \
	core/settings/command_line.c core/settings/command_line.h core/settings/decode.c \
	core/settings/decode.h core/settings/entries.c core/settings/entries.h \
	core/settings/formula.c core/settings/formula.h core/settings/parameters.c \
	core/settings/parameters.h core/settings/run_file.c core/settings/run_file.h \
	core/settings/settings.c core/settings/settings.h \
	core/simulation/probe.c core/simulation/probe.h core/simulation/simulation.c \
	core/simulation/simulation.h core/simulation/theory.c core/simulation/theory.h
if MPI
libcore_a_SOURCES += core/comm/mpi.c
else
libcore_a_SOURCES += core/comm/serial.c
endif

# One source, compiled once per instruction set.
libportable_a_SOURCES = core/kernels/kernels.c
libportable_a_CFLAGS = $(AM_CFLAGS) -DKERNEL_SYMBOL=kernels_portable
if SIMD
libportable_a_CFLAGS += -DKERNEL_NAME='"portable"' -DLANES=2
else
libportable_a_CFLAGS += -DKERNEL_NAME='"scalar"' -DLANES=1
endif

if X86_KERNELS
AM_CPPFLAGS += -DFHME_X86_KERNELS
noinst_LIBRARIES += libavx2.a libavx512.a
CORE_ARCHIVES += libavx2.a libavx512.a
libavx2_a_SOURCES = core/kernels/kernels.c
libavx2_a_CFLAGS = $(AM_CFLAGS) -mavx2 -mfma \
	-DKERNEL_SYMBOL=kernels_avx2 -DKERNEL_NAME='"avx2"' -DLANES=4
libavx512_a_SOURCES = core/kernels/kernels.c
libavx512_a_CFLAGS = $(AM_CFLAGS) -mavx512f -mfma \
	-DKERNEL_SYMBOL=kernels_avx512 -DKERNEL_NAME='"avx512"' -DLANES=8
endif

bin_PROGRAMS = fhme
fhme_SOURCES = core/main.c
fhme_LDADD = $(CORE_ARCHIVES) $(CORE_LIBS)
pkginclude_HEADERS = core/include/fhme/plugin.h
