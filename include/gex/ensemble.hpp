// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ENSEMBLE_HPP
#define GEX_ENSEMBLE_HPP

#include <gex/detail/off_stack.hpp>
#include <gex/ensemble/member_runner.hpp>

#include <iterator>

namespace gex {

/// Advances each state of a random-access range in place from `t0` to `t1`, with a step size of its
/// own.
///
/// `stepper` is a `generalized_extrapolation` for fixed steps of `dt`, or `make_controlled` of one.
/// Its executor takes the members, and not the compositions. A member's result does not depend on
/// the others, on its place or on the number of workers. One that fails keeps its last good state
/// and is listed in the report; the others go on. Members or parameters of unequal size throw
/// `std::invalid_argument` before any work. So do ranks that disagree on the arguments.
///
/// The `options` are any of `each_with`, `outputs_at`, `stop_when`, `with_progress` and
/// `spread_over`. Each member has a copy of the system. Observers and conditions are shared, so on
/// threads they must be thread safe.
template <class Stepper, class System, class States, class... Options>
ensemble_report integrate_ensemble(const Stepper& stepper, System system, States&& states,
                                   const detail::ensemble_time<Stepper>& t0,
                                   const detail::ensemble_time<Stepper>& t1,
                                   const detail::ensemble_time<Stepper>& dt, Options... options) {
  using namespace detail;
  using given = bare<unwrapped<Stepper>>;
  using runner_type = member_runner<given, System>;
  using executor_type = typename given_stepper<given>::type::executor_type;
  using roles = ensemble_roles<executor_type>;
  static_assert((is_option<Options> && ...),
                "gex: the options of integrate_ensemble are each_with, outputs_at, stop_when, "
                "with_progress and spread_over");
  static_assert(std::is_same_v<decltype(*std::begin(states)), typename given::state_type&>,
                "gex: integrate_ensemble needs a writable range of the stepper's state_type");

  ensemble_job job(std::begin(states), size_of(states), t0, t1, dt,
                   find_option<option_kind::parameters>(options...),
                   find_option<option_kind::outputs>(options...),
                   find_option<option_kind::stop>(options...),
                   find_option<option_kind::progress>(options...));
  using space = typename runner_type::composition::space;
  const auto check = [&] {
    job.check();
    if constexpr (runner_type::is_controlled)
      if (job.size > 0)
        controlled_access::control(detail::unwrap(stepper))
            .norm.require_count(space::view(job.state(0)));
  };
  const auto work = [&] {
    off_stack<runner_type> runner(std::in_place, detail::unwrap(stepper), system);
    if constexpr (roles::has_lanes)
      roles::work(*runner, job);
    else
      runner->work(job);
  };
  const auto spread = [&](auto executor) {
    ensemble_check<decltype(executor)>::template run<space>(executor, job, detail::unwrap(stepper),
                                                            check);
    member_spread<decltype(executor)>::template run<space>(executor, job, work);
  };
  if constexpr (is_given<decltype(find_option<option_kind::spread>(options...))>)
    spread(find_option<option_kind::spread>(options...));
  else if constexpr (roles::has_lanes)
    spread(sequential());
  else
    spread(given_stepper<given>::stepper(detail::unwrap(stepper)).executor());
  return job.finish();
}

} // namespace gex

#endif
