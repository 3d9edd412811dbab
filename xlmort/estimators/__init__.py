"""The science: numbers or arrays in, numbers or a frozen `Fit` out. Nothing here knows of cells or files.

Arguments have the same name and unit in every module:

    m, z, f      natural, total and fishing mortality (1/year)
    linf, k, t0  von Bertalanffy growth: asymptotic length, growth coefficient (1/year), age at length zero (years)
    winf         asymptotic live weight (g)
    temp         mean water temperature (°C)
    tmax, t50    maximum age and age at 50% maturity (years)
    gsi          ovary weight as a fraction of body weight
    lengths      class midpoints, in the unit of `linf`; the empirical equations for M need total length in cm
    catch        numbers caught in each class
    first, last  the ends of a fit range, as ages or lengths, inclusive
    plus_group   whether the last class also holds every older or larger fish

Impossible input raises `validation.InputError`, a `ValueError`.
"""
