"""The installed R package, from outside. Its own tests run in `R CMD check`."""

import re
import tarfile

from hosts import BUILD, COMMAND, ROOT, examples, interrupt, r, run


def test_the_examples_in_the_manual_run_without_a_warning(tmp_path):
    shown = run(r("options(warn = 2)\n" + examples("r.md", "r"), tmp_path), tmp_path)
    cluster = re.search(r"1 \(positive\): (.*)", shown)[1]
    assert sorted(cluster.split(", ")) == ["R1", "R2", "R3", "R4"]


def test_a_cohort_is_read_and_joined_by_id(tmp_path):
    code = """
    library(spinnerfit)
    dir.create("my scans")
    for (k in 1:3) {
      write.table(matrix(k * 1:6, 2), sprintf("my scans/00%d.txt", k), row.names = F, col.names = F)
    }
    writeLines(c("id;age;hand", "003;3,5;-left", "001;1,5;", "002;-9999;right"), "table.csv")
    read <- function(...) read_cohort("my scans", "table.csv", shape = "general", ...)
    cohort <- read(na_values = -9999)
    stopifnot(
      identical(cohort$table$subject, c("001", "002", "003")),
      identical(cohort$table$age, c(1.5, NA, 3.5)),
      identical(as.character(cohort$table$hand), c(NA, "right", "-left")),
      identical(unname(cohort$matrices[, , "002"]), matrix(2 * 1:6, 2))
    )
    ages <- data.frame(id = c(3, 1, 2), age = c(30, 10, 20))
    joined <- read_cohort("my scans", list(ages, data.frame(id = 1:3, iq = 7:9)), shape = "general")
    stopifnot(identical(joined$table$age, c(10, 20, 30)), identical(joined$table$iq, c(7, 8, 9)))
    cat(tryCatch(read(outcome = "agee"), spinnerfit_input_error = conditionMessage))
    cat(tryCatch(read(outcome = "age", na_values = -9999), spinnerfit_warning = conditionMessage))
    """
    shown = run(r(code, tmp_path), tmp_path)
    assert "agee" in shown
    assert "Left out 1 with no value for age: 002" in shown


def test_the_archive_carries_the_core_and_its_version(tmp_path):
    version = run([COMMAND, "--version"], tmp_path).split()[1]
    with tarfile.open(BUILD / "r" / f"spinnerfit_{version}.tar.gz") as archive:
        assert not any(member.issym() for member in archive)
        carried = archive.extractfile("spinnerfit/src/core/model/fit.cpp").read()
    assert carried == (ROOT / "src/model/fit.cpp").read_bytes()


def test_an_interrupt_stops_the_threads_and_the_session_goes_on(tmp_path):
    code = """
    library(spinnerfit)
    set.seed(1)
    x <- array(rnorm(60 * 60 * 100), c(60, 60, 100))
    x <- x + aperm(x, c(2, 1, 3))
    y <- x[1, 2, ] + rnorm(100)
    threads <- function() length(dir("/proc/self/task"))
    before <- threads()
    cue <- function(stage, done) if (done > 0) message("working")
    tryCatch(
      spinnerfit(x, y, grid_size = 200, cv_tolerance = 1e-9, threads = 2, progress = cue),
      interrupt = function(condition) message("interrupted")
    )
    message("edges: ", spinnerfit(x, y, "gaussian", 0, 90, threads = 1)$n_edges)
    message("threads left: ", threads() - before)
    """
    shown = interrupt(r(code, tmp_path), tmp_path, "working")
    assert "interrupted\nedges: 1\nthreads left: 0" in shown
