#include "host/statistics/distributions.hpp"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numbers>

#include "host/statistics/estimate.hpp"

namespace fugacity {
namespace {

using InDoubles =
    boost::math::policies::policy<boost::math::policies::promote_double<false>,
                                  boost::math::policies::overflow_error<boost::math::policies::ignore_error>>;

}  // namespace

double student_factor(double dof) {
  const double below_one_sigma = (1 + std::erf(1 / std::numbers::sqrt2)) / 2;
  return quantile(boost::math::students_t_distribution<double, InDoubles>(dof), below_one_sigma);
}

double chi2_probability(double chi2, double dof) {
  if (!(dof > 0 && chi2 >= 0)) return kUndefined;
  if (std::isinf(chi2)) return 0;
  return cdf(complement(boost::math::chi_squared_distribution<double, InDoubles>(dof), chi2));
}

}  // namespace fugacity
