// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_TEST_SUPPORT_DESOLVE_HPP
#define GEX_TEST_SUPPORT_DESOLVE_HPP

#include <dlfcn.h>

#include <stdexcept>
#include <string>
#include <type_traits>

#ifndef GEX_DESOLVE
#define GEX_DESOLVE "deSolve.so"
#endif

namespace harness {

/// The Fortran solvers in the library of R's package deSolve, which Debian builds with
/// optimization. The arguments are those of the published codes, but where noted. All end in `rpar`
/// and `ipar`, which they hand to the callbacks.
class desolve {
public:
  using system = void(const int* n, const double* t, const double* x, double* dxdt, void* rpar,
                      int* ipar);
  using step_observer = void(const int* step, const double* t_old, const double* t, const double* x,
                             const double* cont, const int* lrc, const int* n, void* rpar,
                             int* ipar, int* irtrn);
  using multistep = void(system*, const int* n, double* x, double* t, const double* t_out,
                         const int* itol, const double* rtol, const double* atol, const int* itask,
                         int* istate, const int* iopt, double* rwork, const int* lrw, int* iwork,
                         const int* liw, void* jac, const int* mf, void* rpar, int* ipar);

  /// It changes the tolerances.
  void (*radau5)(const int* n, system*, double* t, double* x, const double* t_end, double* h,
                 double* rtol, double* atol, const int* itol, void* jac, const int* ijac,
                 int* mljac, int* mujac, void* mas, const int* imas, int* mlmas, int* mumas,
                 step_observer*, const int* iout, double* work, const int* lwork, int* iwork,
                 const int* liwork, void* rpar, int* ipar, int* idid) = nullptr;
  /// RADAU5's interpolant, for all components at once.
  void (*contr5)(const int* n, const double* t, const double* cont, const int* lrc,
                 double* x) = nullptr;
  multistep *lsoda = nullptr, *vode = nullptr;
  /// `iwk` is `rwork` again, which it also uses for integers.
  void (*lsodes)(system*, const int* n, double* x, double* t, const double* t_out, const int* itol,
                 const double* rtol, const double* atol, const int* itask, int* istate,
                 const int* iopt, double* rwork, const int* lrw, int* iwork, const int* liw,
                 void* iwk, void* jac, const int* mf, void* rpar, int* ipar) = nullptr;

  /// Loads the library at the first call, and throws if that fails.
  static const desolve& library() {
    static const desolve loaded;
    return loaded;
  }

private:
  desolve() {
    void* const handle = checked(dlopen(GEX_DESOLVE, RTLD_LAZY));
    const auto find = [&](auto*& routine, const char* name) {
      routine = reinterpret_cast<std::decay_t<decltype(routine)>>(checked(dlsym(handle, name)));
    };
    find(radau5, "radau5_"), find(contr5, "contr5_");
    find(lsoda, "dlsoda_"), find(vode, "dvode_"), find(lsodes, "dlsodes_");
  }

  static void* checked(void* address) {
    if (address != nullptr) return address;
    throw std::runtime_error("the stiff peers need R's deSolve (r-cran-desolve in Debian): " +
                             std::string(dlerror()));
  }
};

} // namespace harness

#endif
