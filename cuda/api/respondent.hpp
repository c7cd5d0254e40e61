// How host code reaches the kernels of an observable.
#pragma once

#include <any>

#include "cuda/api/errors.hpp"

namespace fugacity {

/// A query is a struct with an observable's settings and a type `Answer`. observables/list.cpp knows them all.
class Respondent {
 public:
  virtual ~Respondent() = default;

  template <class Query>
  typename Query::Answer ask(const Query& query) {
    return std::any_cast<typename Query::Answer>(answer(query));
  }

 protected:
  virtual std::any answer(const std::any& /*query*/) { throw ComputationError("this engine answers no queries"); }
};

}  // namespace fugacity
