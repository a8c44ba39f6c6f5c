// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_CONTROL_DENSE_KEPT_SYSTEM_HPP
#define GEX_CONTROL_DENSE_KEPT_SYSTEM_HPP

#include <gex/detail/scratch.hpp>

#include <optional>
#include <stdexcept>
#include <type_traits>
#include <utility>

namespace gex::detail {

/// The system of the last step, whatever its type. Odeint's `calc_state` is not given one. A `Task`
/// is a function object that takes any system.
template <class Task>
class kept_system {
public:
  kept_system() = default;
  kept_system(const kept_system& other) {
    if (other.held_) other.held_->copy_to(held_);
  }
  kept_system(kept_system&&) noexcept = default;
  kept_system& operator=(kept_system other) noexcept {
    held_ = std::move(other.held_);
    return *this;
  }
  ~kept_system() = default;

  /// It allocates only if the type has changed.
  template <class System>
  System& keep(System system) {
    if (!held_ || held_->type != &holder<System>::tag) held_.template emplace<holder<System>>();
    return static_cast<holder<System>&>(*held_).system.emplace(std::move(system));
  }

  /// Returns `task(system)`.
  bool run(const Task& task) {
    if (!held_)
      throw std::logic_error(
          "gex: the system could not be copied with the stepper; pass it by std::ref");
    return held_->run(task);
  }

private:
  struct any_holder {
    explicit any_holder(const char* tag) : type(tag) {}
    any_holder(const any_holder&) = default;
    any_holder& operator=(const any_holder&) = delete;
    virtual ~any_holder() = default;
    virtual void copy_to(scratch<any_holder>&) const = 0;
    virtual bool run(const Task&) = 0;
    const char* type;
  };

  template <class System>
  struct holder final : any_holder {
    holder() : any_holder(&tag) {}

    void copy_to([[maybe_unused]] scratch<any_holder>& to) const override {
      if constexpr (std::is_copy_constructible_v<System>) to.template emplace<holder>(*this);
    }
    bool run(const Task& task) override { return task(*system); }

    static inline char tag = 0;
    std::optional<System> system;
  };

  scratch<any_holder> held_;
};

} // namespace gex::detail

#endif
