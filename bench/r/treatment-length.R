generate <- function(n = 500, periods = 6, weeks = 10) {
  now <- data.frame(id = 1:n, z1 = runif(n, 0.6, 1), z2 = runif(n, 0.6, 1), quality = runif(n, 0.6, 1))
  now <- cbind(now, treatment = 0, censored = 0, on_rule = TRUE)
  rows <- list()
  for (period in 0:(periods - 1)) {
    n <- nrow(now)
    if (period > 0) {
      now$z1 <- now$z1 * runif(n, 0.52, 1)
      now$z2 <- now$z2 * runif(n, 0.52, 1)
      starts <- rbinom(n, 1, plogis(-0.1 - (now$z1 + now$z2) / 2))
      now$on_rule <- now$on_rule & (now$treatment == 1 | starts == (now$z1 + now$z2 <= 1))
      now$treatment <- pmax(now$treatment, starts)
      now$quality <- now$quality * (runif(n, 0.52, 1) - 0.1 * !now$on_rule)
      now$censored <- rbinom(n, 1, plogis(-2.05 - now$z1 - now$z2))
    }
    week <- 1 + rgeom(n, plogis(-5 + 4.5 * period / periods - (now$z1 + now$z2) / 2 - 0.5 * now$treatment * now$on_rule))
    stays <- now$censored == 0
    rows[[period + 1]] <- cbind(now, period, time = stays * pmin(week, weeks), status = stays * (week <= weeks))
    now <- now[stays & week > weeks, ]
  }
  data <- do.call(rbind, rows)
  data[order(data$id, data$period), ]
}

# Running totals within each person, whose rows are together and in order.
running <- function(values, first) {
  totals <- cumsum(values)
  totals - (totals - values)[first][cumsum(first)]
}

fit <- function(data, horizon = 26) {
  first <- data$period == 0
  last <- c(first[-1], TRUE)
  deciding <- !first & c(0, head(data$treatment, -1)) == 0
  log_weight <- numeric(nrow(data))
  log_weight[!first] <- -log1p(-fitted(glm(censored ~ z1 + z2, binomial, data, subset = !first)))
  starting <- fitted(glm(treatment ~ z1 + z2, binomial, data, subset = deciding))
  log_weight[deciding] <- log_weight[deciding] - dbinom(data$treatment[deciding], 1, starting, log = TRUE)
  weight <- exp(running(log_weight, first)) * (1 - data$censored)
  reached <- running(data$quality * data$time, first)
  ends <- order(reached)[seq_len(sum(reached < horizon))]
  widths <- diff(c(0, reached[ends], horizon))

  value <- function(starts) {
    w <- weight * (running(deciding & data$treatment != starts, first) == 0)
    living <- sum(first) + c(0, cumsum((c(w[-1], 0) * (!last) - w)[ends]))
    total <- living + c(0, cumsum((w * last)[ends]))
    sum(widths * living / total)
  }
  value(data$z1 + data$z2 <= 1) - value(FALSE)
}
