// How host code reaches the kernels of an observable.
#pragma once

#include <any>
#include <concepts>

#include "cuda/api/errors.hpp"

namespace fugacity {

class Engine;
class Quarks;

/// A query is a struct with an observable's settings, the type `Answer` of its result, and the type `AnsweredBy`, which
/// is Engine or Quarks. observables/list.cpp lists all queries. A query that a client of version 0.2 has written for an
/// engine of its own has no `AnsweredBy`, and may be put to either.
template <class Query, class Object>
concept QueryFor = std::same_as<typename Query::AnsweredBy, Object> || !requires {
  typename Query::AnsweredBy;
};

/// The untyped base of QueryHandler, under its name of version 0.2. Its `ask` takes any query, and throws
/// ComputationError if the object does not answer it.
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

/// The base of Engine and Quarks. Its `ask` compiles only for the queries that Object answers.
template <class Object>
struct QueryHandler : Respondent {
  template <QueryFor<Object> Query>
  typename Query::Answer ask(const Query& query) {
    return Respondent::ask(query);
  }
};

}  // namespace fugacity
