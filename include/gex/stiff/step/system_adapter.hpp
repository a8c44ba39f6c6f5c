// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_STIFF_STEP_SYSTEM_ADAPTER_HPP
#define GEX_STIFF_STEP_SYSTEM_ADAPTER_HPP

#include <gex/executor/tasks.hpp>
#include <gex/stiff/jacobian/linearization.hpp>
#include <gex/stiff/linear/pack_solver.hpp>
#include <gex/stiff/system/matrix_library.hpp>
#include <gex/stiff/system/memory.hpp>
#include <gex/stiff/system/pattern.hpp>
#include <gex/stiff/system/system_port.hpp>

#include <memory>

namespace gex::detail {
inline namespace GEX_DETAIL_WIDTH {

/// Brings the forms of a user's stiff system to rows of numbers.
template <class Space>
class system_adapter {
  using state = typename Space::state_type;
  using value = typename Space::value_type;

public:
  /// Real numbers in a component.
  static constexpr std::size_t parts = holds_complex<state>() ? 2 : 1;
  /// Of all numbers, if that is known and suits a `fixed_lu`. Else 0.
  static constexpr std::size_t fixed_count =
      is_ieee<value> && fixed_size<state> <= most_fixed_size ? fixed_size<state> : 0;

private:
  using library = matrix_library<Space>;
  using call = typename library::jacobian_call;

public:
  template <class System>
  static constexpr bool has_pattern =
      std::is_base_of_v<jacobian_pattern, bare<jacobian_type<System>>>;
  template <class System>
  static constexpr bool has_jacobian = is_given<jacobian_type<System>> && !has_pattern<System>;

  template <class System>
  static constexpr bool is_sparse() {
    if constexpr (has_jacobian<System>)
      return call::template is_sparse<jacobian_type<System>>();
    else
      return has_pattern<System>;
  }

private:
  // Its own cache lines, so that threads do not share any.
  struct alignas(128) port : system_port<Space> {
    using system_port<Space>::system_port;
  };

  template <class System>
  class worker_system final : public flat_system<value> {
  public:
    worker_system(port& own, System& system)
        : flat_system<value>(own.point()), port_(own), system_(system) {}

    GEX_DETAIL_OPAQUE const value* slope(const value& t) override {
      return port_.slope(system_, t);
    }

  private:
    port& port_;
    System& system_;
  };

public:
  template <class System>
  static constexpr bool accepts() {
    if constexpr (has_jacobian<System>)
      return call::template accepts<jacobian_type<System>>();
    else
      return true;
  }

  system_adapter(const state& x, std::size_t workers) : size_(detail::flat_size<value>(x)) {
    ports_.reserve(workers);
    while (ports_.size() < workers) ports_.emplace_back(x);
  }

  std::size_t size() const { return size_; }
  std::size_t workers() const { return ports_.size(); }
  system_port<Space>& port_of(std::size_t worker) { return ports_[worker]; }

  /// No `flat` system may exist meanwhile.
  void provide(std::size_t count, const state& x) {
    while (ports_.size() < count) ports_.emplace_back(x);
  }

  std::uint64_t take_evaluations() {
    std::uint64_t total = 0;
    for (port& p : ports_) total += std::exchange(p.evaluations, 0);
    return total;
  }

  /// A system whose calls `executor` runs.
  template <class System, class Executor>
  class flat final : public flat_system<value> {
    using job = typename flat_system<value>::job;

  public:
    flat(system_adapter& adapter, System& system, Executor& executor)
        : flat_system<value>(adapter.ports_[0].point()), adapter_(adapter), system_(system),
          executor_(executor) {}

    const value* slope(const value& t) override {
      const value* result = nullptr;
      detail::run_tasks<Space>(executor_, 1, [&](std::size_t /*share*/) {
        result = worker_system<System>(adapter_.ports_[0], system_).slope(t);
      });
      return result;
    }

    void share(const job& work, std::size_t count) override {
      const std::size_t shares = std::clamp<std::size_t>(
          executor_.concurrency(), 1, (std::min)(count / 2 + 1, adapter_.workers()));
      detail::run_tasks<Space>(executor_, shares, [&](std::size_t i) {
        std::conditional_t<std::is_same_v<Executor, sequential>, System&, System> copy = system_;
        worker_system<System> own(adapter_.ports_[i], copy);
        work.run(own, i, shares);
      });
    }

    bool write_jacobian([[maybe_unused]] linearization<value>& out,
                        [[maybe_unused]] const value& t) override {
      if constexpr (has_jacobian<System>) adapter_.write_jacobian(system_, out, t);
      return has_jacobian<System>;
    }

  private:
    system_adapter& adapter_;
    System& system_;
    Executor& executor_;
  };

  /// Redoes what depends only on the mass matrix and the pattern, if one of them is new.
  template <class System>
  BOOST_FORCEINLINE void describe(System& system, linearization<value>& linear,
                                  usual_pivots<value>& pivots) {
    if (form_ != &form<is_sparse<System>(), has_pattern<System>> ||
        !has_known_mass(system, linear.matrices) || !has_known_pattern(system))
      describe_anew(system, linear, pivots);
  }

private:
  template <bool IsSparse, bool HasPattern>
  static inline char form = 0;

  /// Turns `f(row, column, real entry)` into a function of the entries of a user's matrix.
  template <class F>
  BOOST_FORCEINLINE static auto as_real(F f) {
    return [f](std::size_t i, std::size_t j, const auto& e) {
      static_assert(parts == 2 || !is_complex<bare<decltype(e)>>,
                    "gex: a complex mass matrix needs a complex state");
      if constexpr (parts == 1) {
        f(i, j, static_cast<value>(e));
      } else {
        const std::complex<value> z(e);
        f(2 * i, 2 * j, z.real()), f(2 * i + 1, 2 * j, z.imag());
        f(2 * i, 2 * j + 1, value(-z.imag())), f(2 * i + 1, 2 * j + 1, z.real());
      }
    };
  }

  std::size_t equations() const { return size_ / parts; }

  template <class Scalar>
  BOOST_NOINLINE std::vector<matrix_entry<value>>
  entries_of(const mass_matrix<Scalar>& mass) const {
    detail::require_square(mass.rows, mass.columns, equations(), "mass matrix");
    std::vector<matrix_entry<value>> entries;
    const auto add = as_real([&](std::size_t i, std::size_t j, const value& e) {
      entries.push_back({i, j, e});
    });
    for (const matrix_entry<Scalar>& e : mass.entries) add(e.row, e.column, e.value);
    return entries;
  }

  // A user may make an equal matrix or pattern for each step.

  template <class System>
  BOOST_FORCEINLINE bool has_known_mass([[maybe_unused]] System& system,
                                        [[maybe_unused]] const pencil<value>& matrices) {
    if constexpr (is_mass_system<bare<unwrapped<System>>>) {
      const auto& mass = detail::unwrap(system).mass;
      if (mass_ && mass_ != mass && entries_of(*mass) == matrices.mass_entries) mass_ = mass;
      return mass_ == mass;
    } else {
      return !mass_;
    }
  }

  template <class System>
  BOOST_FORCEINLINE bool has_known_pattern([[maybe_unused]] System& system) {
    if constexpr (has_pattern<System>) {
      const jacobian_pattern& given = jacobian_pattern::of(detail::jacobian_of(system));
      if (!pattern_.is_like(given)) return false;
      pattern_.entries = given.entries;
    }
    return true;
  }

  template <class System>
  BOOST_NOINLINE void describe_anew(System& system, linearization<value>& linear,
                                    usual_pivots<value>& pivots) {
    form_ = nullptr;
    mass_ = nullptr;
    if constexpr (!is_sparse<System>()) require_memory();
    std::vector<matrix_entry<value>> entries;
    if constexpr (is_mass_system<bare<unwrapped<System>>>) {
      entries = entries_of(*detail::unwrap(system).mass);
      mass_ = detail::unwrap(system).mass;
    }
    linear.matrices.reset(size_, mass_ != nullptr, std::move(entries));
    linear.matrices.keeps_zeros =
        size_ > 0 && size_ <= fixed_capacity<value, fixed_count> && !is_sparse<System>() && !mass_;
    std::vector<index_list> groups;
    if constexpr (has_pattern<System>) {
      pattern_ = jacobian_pattern::of(detail::jacobian_of(system));
      linear.matrices.widen([&](const auto& f) {
        pattern_.for_each(equations(), [&](std::size_t i, std::size_t j) {
          for (std::size_t k = 0; k < parts * parts; ++k)
            f(parts * i + k % parts, parts * j + k / parts);
        });
      });
      groups = detail::column_groups<System>(linear.matrices.pattern);
    }
    linear.reset(!is_sparse<System>(), state_epsilon<Space>(), std::move(groups));
    pivots = {};
    if constexpr (is_sparse<System>())
      pivots.find_order = library::sparse_ordering();
    else
      pivots.make_full = library::full_lu_maker();
    form_ = &form<is_sparse<System>(), has_pattern<System>>;
  }

  void require_memory() const {
    if (const double needed = dense_bytes<value>(size_); !fits_in_memory(needed))
      fail_with<std::invalid_argument>(
          {"gex: a dense Jacobian of ",
           equations(),
           " equations needs ",
           {needed / 1e9, 3},
           " GB; use the sparse form: std::make_pair(f, gex::banded(lower, upper)), ",
           "a gex::sparsity, or a Jacobian that fills a sparse Eigen matrix"});
  }

  template <class System>
  void write_jacobian(System& system, linearization<value>& out, const value& t) {
    const auto& given = call_(detail::jacobian_of(system), ports_[0].argument(), t, equations());
    if constexpr (is_sparse<System>())
      out.matrices.set_sparse([&](const auto& f) { library::for_each(given, as_real(f)); });
    else
      library::for_each(given, as_real([&](std::size_t i, std::size_t j, const value& e) {
                          out.full[j * size_ + i] = e;
                        }));
  }

  std::vector<port> ports_;
  call call_;
  std::shared_ptr<const void> mass_;
  jacobian_pattern pattern_;
  const char* form_ = nullptr; // Of the system that was described.
  std::size_t size_;
};

} // namespace GEX_DETAIL_WIDTH
} // namespace gex::detail

#endif
