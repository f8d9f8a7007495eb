library(geepack)

generate <- function(n = 300) {
  a1 <- sample(c(-1, 1), n, replace = TRUE)
  response <- rbinom(n, 1, 0.4)
  a2 <- ifelse(response == 1, NA, sample(c(-1, 1), n, replace = TRUE))
  data.frame(id = seq_len(n), a1, response, a2, y = 0.4 * (a1 == 1) + rnorm(n))
}

fit <- function(data) {
  responders <- data[data$response == 1, ]
  copies <- rbind(data[data$response == 0, ], transform(responders, a2 = 1), transform(responders, a2 = -1))
  copies <- copies[order(copies$id), ]
  model <- geeglm(y ~ a1 * a2, family = gaussian, data = copies, id = id, weights = 4 - 2 * response)
  sum(c(0, 2, 2, 0) * coef(model))
}
