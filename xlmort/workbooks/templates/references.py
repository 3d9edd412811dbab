"""The works that the paragraphs of methods cite."""

BEVERTON_HOLT = "Beverton, R.J.H. & Holt, S.J. (1957). On the dynamics of exploited fish populations. HMSO, London."
DJABALI = (
    "Djabali, F., Mehailia, A., Koudil, M. & Brahmi, B. (1993). Empirical equations for the estimation of natural "
    "mortality in Mediterranean teleosts. Naga 16(1): 35–37."
)
FOURNIER = (
    "Fournier, D.A., Sibert, J.R., Majkowski, J. & Hampton, J. (1990). MULTIFAN, a likelihood-based method for "
    "estimating growth parameters and age composition from multiple length frequency data sets illustrated using data "
    "for southern bluefin tuna (Thunnus maccoyii). Can. J. Fish. Aquat. Sci. 47: 301–317."
)
HAMEL_COPE = (
    "Hamel, O.S. & Cope, J.M. (2022). Development and considerations for application of a longevity-based prior for "
    "the natural mortality rate. Fish. Res. 256: 106477."
)
JENSEN = (
    "Jensen, A.L. (1996). Beverton and Holt life history invariants result from optimal trade-off of reproduction and "
    "survival. Can. J. Fish. Aquat. Sci. 53: 820–822."
)
JONES = (
    "Jones, R. (1984). Assessing the effects of changes in exploitation pattern using length composition data. "
    "FAO Fish. Tech. Pap. 256."
)
MILLAR = (
    "Millar, R.B. (2015). A better estimator of mortality rate from age-frequency data. Can. J. Fish. Aquat. Sci. "
    "72: 364–375."
)
PALOHEIMO = (
    "Paloheimo, J.E. (1961). Studies on estimation of mortalities. I. Comparison of a method described by Beverton and "
    "Holt and a new linear formula. J. Fish. Res. Board Can. 18: 645–662."
)
PAULY = (
    "Pauly, D. (1984). Fish population dynamics in tropical waters: a manual for use with programmable calculators. "
    "ICLARM Stud. Rev. 8."
)
POPE = (
    "Pope, J.G. (1972). An investigation of the accuracy of virtual population analysis using cohort analysis. "
    "ICNAF Res. Bull. 9: 65–74."
)
RICKER = (
    "Ricker, W.E. (1975). Computation and interpretation of biological statistics of fish populations. "
    "Bull. Fish. Res. Board Can. 191."
)
SRINATH_ALAGARAJA = "Srinath, M. & Alagaraja, K. A method of estimation of mortality rates from length samples."
THEN = (
    "Then, A.Y., Hoenig, J.M., Hall, N.G. & Hewitt, D.A. (2015). Evaluating the predictive performance of empirical "
    "estimators of natural mortality rate using information on over 200 fish species. ICES J. Mar. Sci. 72: 82–92."
)
XIAO = (
    "Xiao, Y. (2001). Formulae for calculating the instantaneous rate of natural mortality of animals from its "
    "surrogates. Math. Comput. Model. 33: 783–792."
)
OF_M = (HAMEL_COPE, JENSEN, THEN)
