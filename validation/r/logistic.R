# The reference values of test/models/logistic.test.ts.
i <- 0:79
x <- (i * 7) %% 11 / 5
z <- i %% 3
y <- as.numeric((i * 5) %% 13 / 4 < x)
w <- (i * 3) %% 4
print(coef(glm(y ~ x + z, binomial, weights = w, control = list(epsilon = 1e-14))), digits = 11)
