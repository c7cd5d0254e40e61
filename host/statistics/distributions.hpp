// The tails of the distributions that judge errors and fits.
#pragma once

namespace fugacity {

/// By how much an error that rests on `dof` degrees of freedom must grow to cover 68.3 %, by Student's distribution.
double student_factor(double dof);

/// The probability of a χ² at least this large. Undefined without a degree of freedom, or for an undefined χ².
double chi2_probability(double chi2, double dof);

}  // namespace fugacity
