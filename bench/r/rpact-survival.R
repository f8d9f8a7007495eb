# rpact simulates many trials in one call, so a batch is one call.
library(rpact)
design <- getDesignGroupSequential(informationRates = c(0.5, 0.75, 1), typeOfDesign = "asOF", alpha = 0.025)
trials <- 2000

simulate <- function() {
  getSimulationSurvival(design, hazardRatio = 0.7, lambda2 = log(2) / 12, accrualTime = c(0, 20), maxNumberOfSubjects = 400,
                        plannedEvents = c(126, 189, 252), directionUpper = FALSE, maxNumberOfIterations = trials,
                        showStatistics = FALSE)$overallReject
}
