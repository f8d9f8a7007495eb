# rpact simulates many trials in one call, so a batch is one call. It draws each stage's summaries, as we do.
library(rpact)
design <- getDesignGroupSequential(informationRates = c(0.5, 0.75, 1), typeOfDesign = "asOF", alpha = 0.025)
trials <- 20000

simulate <- function() {
  getSimulationMeans(design, alternative = 0.3, stDev = 1, plannedSubjects = c(180, 270, 360),
                     normalApproximation = FALSE, maxNumberOfIterations = trials, showStatistics = FALSE)$overallReject
}
