// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_KEPT_SYSTEM_HPP
#define GEX_CONTROL_DENSE_KEPT_SYSTEM_HPP

#include <gex/detail/time_window.hpp>
#include <gex/interface/step_forms.hpp>

#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

namespace gex::detail {

/// The system of the last step, whatever its type. Odeint's `calc_state` is not given one.
template <class Core>
class kept_system {
  using state = typename Core::state_type;
  using time = typename Core::time_type;
  using plan = typename Core::plan_type;
  using window = time_window<time>;

public:
  kept_system() = default;
  kept_system(const kept_system& other) : held_(other.held_ ? other.held_->clone() : nullptr) {}
  kept_system(kept_system&&) noexcept = default;
  kept_system& operator=(kept_system other) noexcept {
    held_ = std::move(other.held_);
    return *this;
  }
  ~kept_system() = default;

  /// It allocates only if the type has changed.
  template <class System>
  System& keep(System system) {
    if (!held_ || held_->type != &holder<System>::tag) held_ = std::make_unique<holder<System>>();
    return static_cast<holder<System>&>(*held_).system.emplace(std::move(system));
  }

  /// The result of a step, which leaves no trace in the stepper. It lasts until the next step.
  const state& step(Core& core, const plan& method, const state& x, const time& t, const time& h,
                    const window& times) {
    if (!held_)
      throw std::logic_error(
          "gex: the system could not be copied with the stepper; pass it by std::ref");
    held_->step(core, method, x, t, h, times);
    return core.proposal();
  }

  /// out = h dx/dt
  void slope(Core& core, const state& x, const time& t, const time& h, state& out) {
    held_->slope(core, x, t, h, out);
  }

private:
  struct any_holder {
    explicit any_holder(const char* tag) : type(tag) {}
    any_holder(const any_holder&) = default;
    any_holder& operator=(const any_holder&) = delete;
    virtual ~any_holder() = default;
    virtual std::unique_ptr<any_holder> clone() const = 0;
    virtual void step(Core&, const plan&, const state&, const time&, const time&,
                      const window&) = 0;
    virtual void slope(Core&, const state&, const time&, const time&, state&) = 0;
    const char* type;
  };

  template <class System>
  struct holder final : any_holder {
    holder() : any_holder(&tag) {}

    std::unique_ptr<any_holder> clone() const override {
      if constexpr (std::is_copy_constructible_v<System>)
        return std::make_unique<holder>(*this);
      else
        return nullptr;
    }

    void step(Core& core, const plan& method, const state& x, const time& t, const time& h,
              const window& times) override {
      const auto& view = core.template open<System>(method, x, t, h, [](const auto&) {});
      if (!core.propose(method, *system, view, none(), t, h, times)) throw_non_finite(t, h);
    }

    void slope(Core& core, const state& x, const time& t, const time& h, state& out) override {
      if constexpr (Core::composition_type::has_slope) core.slope(*system, x, t, h, out);
    }

    static inline char tag = 0;
    std::optional<System> system;
  };

  std::unique_ptr<any_holder> held_;
};

} // namespace gex::detail

#endif
