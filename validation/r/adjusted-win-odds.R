# The covariate-adjusted win odds of test/reference/real-files.json, from all pairs. Run it from the project's root.
# Its standard error is that of hce 0.9.4's regWO (0.3386503925), which depends on the adjusted estimate.
trial <- read.csv("test/reference/data/real-files-win-baseline.csv")
treated <- trial[trial$arm == "A", ]
control <- trial[trial$arm == "B", ]
wins <- outer(treated$Y_1, control$Y_1, function(a, b) (a > b) + (a == b) / 2)

# The covariance of two means.
of_means <- function(x, y) mean((x - mean(x)) * (y - mean(y))) / length(x)
v_win <- of_means(rowMeans(wins), rowMeans(wins)) + of_means(colMeans(wins), colMeans(wins))
v_base <- of_means(treated$base, treated$base) + of_means(control$base, control$base)
both <- of_means(rowMeans(wins), treated$base) - of_means(colMeans(wins), control$base)

p <- mean(wins) - both / v_base * (mean(treated$base) - mean(control$base))
print(c(
  unadjusted = mean(wins) / (1 - mean(wins)),
  adjusted = p / (1 - p),
  se = sqrt(v_win - both^2 / v_base) / (p * (1 - p))
), digits = 11)
