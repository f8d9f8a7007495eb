// Every work that a report may cite. A detail is here only if it was seen in the work or in a citation of it.

export interface Reference {
  readonly kind: "article" | "book" | "thesis" | "manuscript" | "software";
  /** Such as "van Breukelen GJP". A last "others" stands for authors whose names were not seen. */
  readonly authors: readonly string[];
  readonly year?: number;
  readonly title?: string;
  /** The journal, publisher or university. */
  readonly source?: string;
  readonly volume?: number;
  readonly pages?: string;
  readonly doi?: string;
  readonly note?: string;
}

const work = (
  kind: Reference["kind"],
  authors: string,
  year: number | undefined,
  title: string,
  source?: string,
): Reference => ({
  kind,
  authors: authors.split(", "),
  year,
  title,
  source,
});

const article = (
  authors: string,
  year: number,
  title: string,
  journal: string,
  volume?: number,
  pages?: string,
  doi?: string,
): Reference => ({
  ...work("article", authors, year, title, journal),
  volume,
  pages,
  doi,
});

const manuscript = (authors: string, year: number | undefined, title: string): Reference =>
  work("manuscript", authors, year, title);

const [statMed, smmr, ije] = [
  "Statistics in Medicine",
  "Statistical Methods in Medical Research",
  "International Journal of Epidemiology",
];

// prettier-ignore
export const bibliography: readonly Reference[] = [
  article("Artman WJ, Nahum-Shani I, Wu T, McKay JR, Ertefaie A", 2018, "Power analysis in a SMART design: sample size estimation for determining the best embedded dynamic treatment regime", "Biostatistics", undefined, undefined, "10.1093/biostatistics/kxy064"),
  article("Bebu I, Lachin JM", 2016, "Large sample inference for a win ratio analysis of a composite outcome based on prioritized components", "Biostatistics", 17, "178-187", "10.1093/biostatistics/kxv032"),
  article("Bloom HS, Richburg-Hayes L, Black AR", 2007, "Using covariates to improve precision for studies that randomize schools to evaluate educational interventions", "Educational Evaluation and Policy Analysis", 29, "30-59"),
  article("van Breukelen GJP, Candel MJJM, Berger MPF", 2007, "Relative efficiency of unequal versus equal cluster sizes in cluster randomized and multicentre trials", statMed, 26, "2589-2603"),
  work("book", "Chakraborty B, Moodie EEM", 2013, "Statistical Methods for Dynamic Treatment Regimes: Reinforcement Learning, Causal Inference, and Personalized Medicine", "Springer"),
  manuscript("Chen X, Li F", undefined, "Model-assisted analysis of covariance estimators for stepped wedge cluster randomized experiments"),
  manuscript("Davis-Plourde K, Taljaard M, Li F", 2021, "Sample size considerations for stepped wedge designs with subclusters"),
  work("thesis", "Dharmarajan SH", 2018, "Methods for Clustered Competing Risks Data and Causal Inference using Instrumental Variables for Censored Time-to-event Data", "University of Michigan"),
  work("book", "Donner A, Klar N", 2000, "Design and Analysis of Cluster Randomization Trials in Health Research", "Arnold"),
  article("Dunnett CW", 1955, "A multiple comparison procedure for comparing several treatments with a control", "Journal of the American Statistical Association", 50, "1096-1121"),
  { kind: "article", authors: ["Dziak", "others"], note: "On sample sizes for SMARTs with a binary outcome and a baseline. PubMed Central PMC10792389" },
  article("Eldridge SM, Ashby D, Kerry S", 2006, "Sample size for cluster randomized trials: effect of coefficient of variation of cluster size and analysis method", ije, 35, "1292-1300", "10.1093/ije/dyl129"),
  manuscript("Ertefaie A, McKay JR, Oslin D, Strawderman RL", 2022, "Robust Q-learning"),
  article("Farrington CP, Manning G", 1990, "Test statistics and sample size formulae for comparative binomial trials with null hypothesis of non-zero risk difference or non-unity relative risk", statMed, 9, "1447-1454"),
  article("Fay MP, Graubard BI", 2001, "Small-sample adjustments for Wald-type tests using sandwich estimators", "Biometrics", 57, "1198-1206"),
  article("Fleiss JL, Tytun A, Ury HK", 1980, "A simple approximation for calculating sample sizes for comparing independent proportions", "Biometrics", 36, "343-346"),
  article("Gail MH, others", 1996, "On design considerations and randomization-based inference for community intervention trials", statMed, 15, "1069-1092"),
  article("Ghosh P, Nahum-Shani I, Spring B, Chakraborty B", 2020, "Noninferiority and equivalence tests in sequential, multiple assignment, randomized trials (SMARTs)", "Psychological Methods", 25, "182-205", "10.1037/met0000232"),
  article("Grayling MJ, Wason JMS, Mander", 2017, "Group sequential designs for stepped-wedge cluster randomised trials", "Clinical Trials", 14, "507"),
  article("Happ M, Bathke AC, Brunner E", 2019, "Optimal sample size planning for the Wilcoxon-Mann-Whitney test", statMed, 38, "363-375", "10.1002/sim.7983"),
  article("Hayes RJ, Bennett S", 1999, "Simple sample size calculation for cluster-randomized trials", ije, 28, "319-326", "10.1093/ije/28.2.319"),
  article("Heo M, Leon AC", 2008, "Statistical power and sample size requirements for three level hierarchical cluster randomized trials", "Biometrics", 64, "1256-1262"),
  article("Holm S", 1979, "A simple sequentially rejective multiple test procedure", "Scandinavian Journal of Statistics", 6, "65-70"),
  article("Hooper R, Teerenstra S, de Hoop E, Eldridge S", 2016, "Sample size calculation for stepped wedge and other longitudinal cluster randomised trials", statMed, 35, "4718-4728"),
  article("Hussey MA, Hughes JP", 2007, "Design and analysis of stepped wedge cluster randomized trials", "Contemporary Clinical Trials", 28, "182-191"),
  { kind: "article", authors: ["Hwang", "Shih", "DeCani"], year: 1990, source: "Statistics in Medicine", volume: 9, pages: "1439" },
  work("book", "Jennison, Turnbull", 2000, "Group Sequential Methods with Applications to Clinical Trials", "Chapman and Hall"),
  work("article", "Kasza J, Bowden R, Hooper R, Forbes AB", 2022, "The batched stepped wedge design: a design robust to delays in cluster recruitment"),
  article("Kasza J, Hemming K, Hooper R, Matthews JN, Forbes AB", 2019, "Impact of non-uniform correlation structure on sample size and power in multiple-period cluster randomised trials", smmr, 28, "703-716"),
  article("Kauermann G, Carroll RJ", 2001, "A note on the efficiency of sandwich covariance matrix estimation", "Journal of the American Statistical Association", 96, "1387-1396"),
  article("Kenny A, Voldal EC, Xia F, Heagerty PJ, Hughes JP", 2022, "Analysis of stepped wedge cluster randomized trials in the presence of a time-varying treatment effect", statMed, 41, "4311-4339"),
  article("Kidwell KM, Seewald NJ, Tran Q, Kasari C, Almirall D", 2018, "Design and analysis considerations for comparing dynamic treatment regimens with binary outcomes from sequential multiple assignment randomized trials", "Journal of Applied Statistics", undefined, undefined, "10.1080/02664763.2017.1386773"),
  article("Kidwell KM, Wahed AS", 2013, "Weighted log-rank statistic to compare shared-path adaptive treatment strategies", "Biostatistics", 14, "299-312"),
  { kind: "article", authors: ["Kieser", "Friede"], year: 2003, source: "Statistics in Medicine", volume: 22, pages: "3571" },
  { kind: "article", authors: ["Kim", "DeMets"], year: 1987, source: "Biometrika", volume: 74, pages: "149" },
  article("Kim H, Ionides E, Almirall D", 2016, "A sample size calculator for SMART pilot studies", "SIAM Undergraduate Research Online", 9, "229-250"),
  article("Lakatos E", 1988, "Sample sizes based on the log-rank statistic in complex clinical trials", "Biometrics", 44, "229-241"),
  { kind: "article", authors: ["Lan", "DeMets"], year: 1983, source: "Biometrika", volume: 70, pages: "659" },
  manuscript("Lee Y, Kennedy EH, Mitra N", undefined, "Doubly robust nonparametric instrumental variable estimators for survival outcomes"),
  article("Li F, Lokhnygina Y, Murray DM, Heagerty PJ, DeLong ER", 2016, "An evaluation of constrained randomization for the design and analysis of group-randomized trials", statMed, 35, "1565-1579"),
  manuscript("Li F, Tong J, Fang X, Cheng C, Kahan BC, Wang B", undefined, "Model-robust standardization in cluster-randomized trials"),
  article("Li F, Turner EL, Preisser JS", 2018, "Sample size determination for GEE analyses of stepped wedge cluster randomized trials", "Biometrics", 74, "1450-1458"),
  article("Li Z", 2017, "Comparison of adaptive treatment strategies based on longitudinal outcomes in sequential multiple assignment randomized trials", statMed, 36, "403-415", "10.1002/sim.7136"),
  article("Li Z, Murphy SA", 2011, "Sample size formulae for two-stage randomized trials with survival outcomes", "Biometrika", 98, "503-518", "10.1093/biomet/asr019"),
  manuscript("Linn KA, Laber EB, Stefanski LA", 2021, "Interactive Q-learning for probabilities and quantiles"),
  article("Lu K, Luo X, Chen PY", 2008, "Sample size estimation for repeated measures analysis in randomized clinical trials with missing data", "International Journal of Biostatistics", 4),
  article("Mancl LA, DeRouen TA", 2001, "A covariance estimator for GEE with improved small-sample properties", "Biometrics", 57, "126-134"),
  article("Mao L, Kim K, Miao X", 2022, "Sample size formula for general win ratio analysis", "Biometrics", undefined, undefined, "10.1111/biom.13501"),
  manuscript("Martinussen T, Holst KK, Pipper CB, Andersen PK", 2026, "A joint QoL-survival framework with debiased estimation under truncation by death"),
  article("Moerbeek M, Wong WK", 2008, "Sample size formulae for trials comparing group and individual treatments in a multilevel model", statMed, 27, "2850-2864"),
  article("Morris TP, White IR, Crowther MJ", 2019, "Using simulation studies to evaluate statistical methods", statMed, 38, "2074-2102"),
  article("NeCamp T, Kilbourne A, Almirall D", 2017, "Comparing cluster-level dynamic treatment regimens using sequential, multiple assignment, randomized trials: regression estimation and sample size considerations", smmr, 26, "1572-1589"),
  { kind: "article", authors: ["O'Brien", "Fleming"], year: 1979, source: "Biometrics", volume: 35, pages: "549" },
  { kind: "article", authors: ["Ogbagaber SB", "Karp J", "Wahed AS"], year: 2016, source: statMed, doi: "10.1002/sim.6747" },
  manuscript("Pan W, Almirall D, Kilbourne AM, Quanbeck A, Wang L", undefined, "Finite-sample adjustments for comparing clustered adaptive interventions using data from a clustered SMART"),
  article("Phillips KF", 1990, "Power of the two one-sided tests procedure in bioequivalence", "Journal of Pharmacokinetics and Biopharmaceutics", 18, "137-144", "10.1007/BF01063556"),
  { kind: "article", authors: ["Pocock"], year: 1977, source: "Biometrika", volume: 64, pages: "191" },
  article("Raab GM, Butcher I", 2001, "Balance in cluster randomized trials", statMed, 20, "351-365"),
  article("Raudenbush SW", 1997, "Statistical analysis and optimal design for cluster randomized trials", "Psychological Methods", 2, "173-185", "10.1037/1082-989X.2.2.173"),
  article("Raudenbush SW, Liu X", 2000, "Statistical power and optimal design for multisite randomized trials", "Psychological Methods", 5, "199-213"),
  article("Roberts C, Roberts SA", 2005, "Design and analysis of clinical trials with clustering effects due to treatment", "Clinical Trials", 2, "152-162"),
  work("thesis", "Rose EJ", 2019, "Methods for Dynamic Treatment Regimes", "North Carolina State University"),
  article("Rose EJ, Moodie EEM, Shortreed SM", 2023, "Monte Carlo sensitivity analysis for unmeasured confounding in dynamic treatment regimes", "Biometrical Journal", 65, "e2100359", "10.1002/bimj.202100359"),
  { kind: "article", authors: ["Royston", "Parmar"], year: 2013, source: "BMC Medical Research Methodology", volume: 13, pages: "152" },
  { ...manuscript("Ryan Baumann M, Esserman D, Taljaard M, Li F", 2024, "Power calculation for cross-sectional stepped wedge cluster randomized trials with a time-to-event endpoint"), doi: "10.48550/arXiv.2312.13097" },
  article("Schoenfeld DA", 1983, "Sample-size formula for the proportional-hazards regression model", "Biometrics", 39, "499-503"),
  article("Schuirmann DJ", 1987, "A comparison of the two one-sided tests procedure and the power approach for assessing the equivalence of average bioavailability", "Journal of Pharmacokinetics and Biopharmaceutics", 15, "657-680"),
  article("Seewald NJ, Kidwell KM, Nahum-Shani I, Wu T, McKay JR, Almirall D", 2020, "Sample size considerations for comparing dynamic treatment regimens in a sequential multiple-assignment randomized trial with a continuous longitudinal outcome", smmr, 29, "1891-1912"),
  manuscript("Shao W, Hamasaki T, Evans S, Diao G", undefined, "On cluster randomized trials with the desirability of outcome ranking (DOOR) endpoints"),
  { kind: "article", authors: ["Sozu T", "Sugimoto T", "Hamasaki T"], year: 2011, source: "Journal of Biopharmaceutical Statistics", volume: 21, pages: "650-668", doi: "10.1080/10543406.2011.551329" },
  { kind: "article", authors: ["Sozu T", "Sugimoto T", "Hamasaki T"], year: 2012, source: "Biometrical Journal", volume: 54, pages: "716-729", doi: "10.1002/bimj.201100221" },
  manuscript("Sun H, Ertefaie A, Duttweiler L, Johnson BA", 2024, "Constructing optimal treatment length strategies to maximize quality-adjusted lifetimes"),
  article("Tang Y", 2017, "Closed-form REML estimators and sample size determination for mixed effects models for repeated measures under monotone missingness", statMed, undefined, undefined, "10.1002/sim.7270"),
  article("Teerenstra S, Eldridge S, Graff M, de Hoop E, Borm GF", 2012, "A simple sample size formula for analysis of covariance in cluster randomized trials", statMed, 31, "2169-2178", "10.1002/sim.5352"),
  article("Teerenstra S, others", 2019, "Sample size calculation for stepped wedge cluster randomized trials with more than two levels of clustering", "Clinical Trials"),
  article("Wallace MP, Moodie EEM", 2015, "Doubly-robust dynamic treatment regimen estimation via weighted least squares", "Biometrics", 71, "636-644"),
  manuscript("Wang C, Tom BDM", 2025, "Model selection with uncertainty in estimating optimal dynamic treatment regimes"),
  manuscript("Wang X, Turner EL, Li F", undefined, "Improving sandwich variance estimation for marginal Cox analysis of cluster randomized trials"),
  work("thesis", "Westgate PM", 2011, "Improving Small-Sample Inference in Group Randomized Trials and Other Sources of Correlated Binary Outcomes", "University of Michigan"),
  article("Xia F, Hughes JP, Voldal EC, Heagerty PJ", 2021, "Power and sample size calculation for stepped-wedge designs with discrete outcomes", "Trials", 22, "598"),
  article("Xu Y, Müller P, Wahed AS, Thall PF", 2016, "Bayesian nonparametric estimation for dynamic treatment regimes with sequential transition times", "Journal of the American Statistical Association", 111, "921-950", "10.1080/01621459.2015.1086353"),
  article("Yang S, Li F, others", 2020, "Sample size requirements for detecting treatment effect heterogeneity in cluster randomized trials", statMed, 39, "4218-4237", "10.1002/sim.8721"),
  work("thesis", "Yu B", 2021, "Model-Based Approach for Determining Optimal Dynamic Treatment Regimes", "Purdue University"),
  article("Yu RX, Ganju J", 2022, "Sample size formula for a win ratio endpoint", statMed, 41, "950-963", "10.1002/sim.9297"),
  article("Zhao Y, Edland SD", 2021, "Power formulas for mixed effects models with random slope and intercept comparing rate of change across groups", "International Journal of Biostatistics"),
  article("Zhu H, Lakkis H", 2014, "Sample size calculation for comparing two negative binomial rates", statMed, 33, "376-387", "10.1002/sim.5947"),
];
