library(geepack)

generate <- function(clusters = 60, size = 10) {
  a1 <- sample(c(-1, 1), clusters, replace = TRUE)
  response <- rbinom(clusters, 1, 0.3)
  a2 <- ifelse(response == 1, NA, sample(c(-1, 1), clusters, replace = TRUE))
  level <- 0.3 * (a1 == 1) + rnorm(clusters, sd = sqrt(0.05))
  cluster <- rep(seq_len(clusters), each = size)
  y <- level[cluster] + rnorm(clusters * size, sd = sqrt(0.95))
  data.frame(cluster, a1 = a1[cluster], response = response[cluster], a2 = a2[cluster], y)
}

# Independence, as geepack's exchangeable correlation would span a responder's two copies.
# With equal sizes and no covariate, it gives the same estimate.
fit <- function(data) {
  responders <- data[data$response == 1, ]
  copies <- rbind(data[data$response == 0, ], transform(responders, a2 = 1), transform(responders, a2 = -1))
  copies <- copies[order(copies$cluster), ]
  model <- geeglm(y ~ a1 * a2, data = copies, id = cluster, weights = 4 - 2 * response, corstr = "independence")
  sum(c(0, 2, 2, 0) * coef(model))
}
