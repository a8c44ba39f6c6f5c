// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ENSEMBLE_MEMBER_RUNNER_HPP
#define GEX_ENSEMBLE_MEMBER_RUNNER_HPP

#include <gex/control/controlled.hpp>
#include <gex/ensemble/job.hpp>

namespace gex::detail {

/// What an executor does for an ensemble. Those of external/ specialize it.
template <class Executor>
struct ensemble_roles {
  static constexpr bool has_lanes = false;
};

/// Runs `check()` on the arguments of an ensemble. Processes also compare them.
template <class Executor>
struct ensemble_check {
  template <class Space, class Job, class Given, class Check>
  static void run(Executor& /*executor*/, Job& /*job*/, const Given& /*stepper*/,
                  const Check& check) {
    check();
  }
};

/// Runs `work()` once for each worker. All take members from `job` until none is left.
template <class Executor>
struct member_spread {
  template <class Space, class Job, class Work>
  static void run(Executor& executor, Job& /*job*/, const Work& work) {
    detail::run_tasks<Space>(executor, executor.concurrency(),
                             [&](std::size_t /*share*/) { work(); });
  }
};

template <class Stepper, bool = is_controlled<Stepper>>
struct given_stepper {
  static_assert(is_extrapolation<Stepper>,
                "gex: integrate_ensemble needs a generalized_extrapolation, or make_controlled of "
                "one; for outputs, pass gex::outputs_at");
  using type = Stepper;
  static constexpr bool is_controlled = false;
  static const Stepper& stepper(const Stepper& given) { return given; }
};
template <class Controlled>
struct given_stepper<Controlled, true> {
  using type = typename Controlled::stepper_type;
  static constexpr bool is_controlled = true;
  static const type& stepper(const Controlled& given) { return given.stepper(); }
};

template <class Stepper>
using ensemble_time = plain_type<typename unwrapped<Stepper>::time_type>;

/// Takes one member after another to its end, on the calling thread. Each starts afresh.
template <class Given, class System>
class member_runner {
  using given_type = typename given_stepper<Given>::type;
  using base = typename given_type::base_type;
  using given_executor = typename given_type::executor_type;

public:
  using composition = typename composition_for<base>::type;
  using stepper_type = generalized_extrapolation<
      base, typename given_type::method_type,
      std::conditional_t<
          (composition::fills_lanes ||
           takes_numbers_only<given_type>)&&ensemble_roles<given_executor>::has_lanes,
          given_executor, sequential>,
      typename given_type::summation_type>;
  using time = ensemble_time<stepper_type>;
  using control_type = typename control_for<stepper_type>::type;
  static constexpr bool is_controlled = given_stepper<Given>::is_controlled;

  member_runner(const Given& given, System own)
      : system(std::move(own)), driver(driver_for(given)) {}

  stepper_type& stepper() {
    if constexpr (is_controlled)
      return driver.stepper;
    else
      return driver;
  }

  template <class Job>
  void work(Job& job) {
    while (auto m = job.take()) run(job, *m, true, [&] { return system_of(job, m->index); });
  }

  /// A member's own system. What it keeps from call to call thus stays with the member.
  template <class Job>
  auto system_of([[maybe_unused]] Job& job, [[maybe_unused]] std::size_t index) {
    if constexpr (Job::has_parameters)
      return detail::unwrap(system)(job.parameter(index));
    else
      return system;
  }

  /// From where `m` stands, with the system that `make()` gives. `is_new` if its callbacks there
  /// are still due.
  template <class Job, class Make>
  void run(Job& job, member<time> m, bool is_new, const Make& make) {
    try {
      auto&& own = make();
      advance(job, own, m, is_new);
    } catch (...) {
      job.fail(m);
    }
    job.count();
  }

  System system;
  std::conditional_t<is_controlled, control_type, stepper_type> driver;

private:
  static auto driver_for(const Given& given) {
    const given_type& old = given_stepper<Given>::stepper(given);
    stepper_type own = [&] {
      if constexpr (std::is_same_v<typename given_type::method_type, method_table>)
        return stepper_type(old.table(), old.base());
      else
        return stepper_type(old.base());
    }();
    if (old.delay() > 1) own.set_delay(old.delay());
    stepper_access::projection(own) = stepper_access::projection(old);
    if constexpr (is_controlled) {
      const auto& control = controlled_access::control(given);
      return control_type(control.norm, control.limits(), own);
    } else {
      return own;
    }
  }

  template <class Job, class Own>
  void advance(Job& job, Own& own, member<time>& m, bool is_new) {
    auto& x = job.state(m.index);
    driver.reset();
    stepper().reset();
    if (is_new && !job.visit(m, std::as_const(x))) return;
    do {
      if constexpr (is_controlled) {
        const no_interior interior{};
        for (bool stands = false; !stands;) {
          const time goal = job.goal(m), from = m.t, left = goal - from;
          m.dt = driver.step_towards(left, m.dt);
          const bool lands = m.dt == left;
          typename stepper_type::time_type t(m.t), dt(m.dt);
          stands = driver.attempt(own, x, none(), t, x, dt, interior);
          m.t = detail::plain_value(t), m.dt = detail::plain_value(dt);
          if (stands && lands && m.t == time(from + left)) m.t = goal;
        }
      } else {
        const time end = job.fixed_end(m);
        driver.do_step(std::ref(own), x, m.t, time(end - m.t));
        m.t = end;
      }
    } while (job.visit(m, std::as_const(x)));
  }
};

} // namespace gex::detail

#endif
