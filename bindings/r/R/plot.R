plot.spinnerfit <- function(x, order = c("clusters", "input"), ..., class = NULL) {
  check_version(x, estimated = TRUE)
  x <- class_part(x, class)
  estimate <- x$standardized
  if (x$shape == "symmetric") diag(estimate) <- 0
  rows <- seq_len(nrow(estimate))
  cols <- seq_len(ncol(estimate))
  if (match.arg(order) == "clusters") {
    members <- unlist(lapply(x$clusters, `[[`, "members"))
    shift <- if (x$shape == "general") length(rows) else 0
    cols <- union(intersect(members - shift, cols), cols)
    rows <- union(intersect(members, rows), rows)
  }
  regions <- region_names(x)
  dimnames(estimate) <- regions
  shown <- estimate[rows, cols, drop = FALSE]
  limit <- if (any(shown != 0)) max(abs(shown)) else 1
  draw_cells(shown[rev(seq_along(rows)), , drop = FALSE], list(
    zlim = c(-limit, limit), col = grDevices::colorRampPalette(diverging)(255), xlab = "",
    ylab = "", main = "Standardised coefficients"
  ), ...)
  invisible(shown)
}

diverging <- c("#2166AC", "white", "#B2182B")
markers <- c(lambda.min = 19, lambda.1se = 1)

plot.cv_spinnerfit <- function(x, ...) {
  fit <- chosen_fit(x, NULL)
  measure <- measure_name(x$measure, fit$family)
  grid <- x$cells[seq_along(x$cvm), ]
  tuned <- c(penalty_names, "cpm_threshold")
  varying <- Filter(function(name) length(unique(grid[[name]])) > 1, tuned)
  if (length(varying) == 0) refuse("the method has no penalty to plot the error against")
  chosen <- x$index[x$index <= nrow(grid)]
  if (min(dim(x$cvm)) == 1) {
    draw_curve(grid, varying[1], chosen, measure, ...)
  } else {
    draw_surface(x$cvm, grid, chosen, measure, fit$method, ...)
  }
  invisible(x)
}

# Penalties are drawn at even steps, since their axes begin at zero and are otherwise logarithmic.
draw_curve <- function(grid, penalty, chosen, measure, ...) {
  at <- seq_len(nrow(grid))
  low <- grid$error - grid$standard_error
  high <- grid$error + grid$standard_error
  do.call(graphics::plot, utils::modifyList(list(
    x = range(at), y = range(low, high, finite = TRUE), type = "n", xaxt = "n", xlab = penalty,
    ylab = measure
  ), list(...)))
  graphics::axis(1, at, short(grid[[penalty]]))
  graphics::segments(at, low, at, high, col = "darkgrey")
  graphics::points(at, grid$error, pch = 20, col = diverging[3])
  graphics::abline(v = chosen, lty = 3)
}

draw_surface <- function(errors, grid, chosen, measure, method, ...) {
  rows <- nrow(errors)
  down <- utils::head(grid, rows)
  across <- grid[seq(rows, nrow(grid), by = rows), ]
  ylab <- if (method == "elastic-net") "Step from ridge to lasso" else "lambda_nuclear"
  labels <- if (method == "elastic-net") seq_len(nrow(down)) else short(down$lambda_nuclear)
  # The elastic net's rows are values of lambda_ridge only where that stays the same along a row.
  if (method == "elastic-net" && all(grid$lambda_ridge == down$lambda_ridge)) {
    ylab <- "lambda_ridge"
    labels <- short(down$lambda_ridge)
  }
  dimnames(errors) <- list(labels, short(across$lambda_l1))
  errors[!is.finite(errors)] <- NA
  # A few cells with no penalty may be far worse than the empty model, and would take every colour.
  top <- min(max(errors, na.rm = TRUE), 1.25 * errors[length(errors)], na.rm = TRUE)
  draw_cells(pmin(errors, top), list(
    zlim = c(min(errors, na.rm = TRUE), top), col = grDevices::hcl.colors(64, "YlGnBu", rev = TRUE),
    xlab = "lambda_l1", ylab = ylab, main = measure
  ), ...)
  marks <- markers[names(chosen)]
  graphics::points(
    (chosen - 1) %/% rows + 1, (chosen - 1) %% rows + 1, pch = marks, col = diverging[3],
    cex = ifelse(marks == 1, 1.9, 1.1), lwd = 2
  )
  if (length(marks) > 0) {
    graphics::legend(
      "bottom", names(marks), pch = marks, col = diverging[3], horiz = TRUE, inset = 1, xpd = TRUE,
      bty = "n", cex = 0.8
    )
  }
}

short <- function(values) vapply(signif(values, 2), format, "")

# A matrix with its first row at the bottom, and a key to its colours on the right.
draw_cells <- function(values, defaults, ...) {
  rows <- nrow(values)
  cols <- ncol(values)
  style <- utils::modifyList(c(defaults, list(xlim = 0.5 + c(0, 1.2 * cols))), list(...))
  do.call(graphics::image, c(list(0:cols + 0.5, 0:rows + 0.5, t(values), axes = FALSE), style))
  graphics::rect(0.5, 0.5, cols + 0.5, rows + 0.5, xpd = TRUE)
  graphics::axis(1, seq_len(cols), colnames(values), las = 2, cex.axis = 0.7, tcl = -0.2)
  graphics::axis(2, seq_len(rows), rownames(values), las = 2, cex.axis = 0.7, tcl = -0.2)

  key <- 0.5 + cols * c(1.04, 1.08)
  steps <- seq(0.5, rows + 0.5, length.out = length(style$col) + 1)
  graphics::rect(
    key[1], steps[-length(steps)], key[2], steps[-1], col = style$col, border = style$col
  )
  graphics::rect(key[1], 0.5, key[2], rows + 0.5, xpd = TRUE)
  ticks <- pretty(style$zlim)
  ticks <- ticks[ticks >= style$zlim[1] & ticks <= style$zlim[2]]
  if (diff(style$zlim) > 0) {
    heights <- 0.5 + rows * (ticks - style$zlim[1]) / diff(style$zlim)
    graphics::axis(4, heights, ticks, pos = key[2], las = 1, cex.axis = 0.7, tcl = -0.2)
  }
}
