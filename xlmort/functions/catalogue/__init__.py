"""The catalogue: one entry for each worksheet function, by subject."""

from . import ages, assistance, fishing, growth, lengths, natural, regional, surrogates

SUBJECTS = {
    "Natural mortality": natural.FUNCTIONS,
    "Z from ages": ages.FUNCTIONS,
    "Z from lengths": lengths.FUNCTIONS,
    "Growth and Z from lengths alone": growth.FUNCTIONS,
    "Srinath–Alagaraja and Xiao": surrogates.FUNCTIONS,
    "Fishing, rates and yield": fishing.FUNCTIONS,
    "Your own equation": regional.FUNCTIONS,
    "Understanding a result": assistance.FUNCTIONS,
}
CATALOGUE = {function.name: function for functions in SUBJECTS.values() for function in functions}
