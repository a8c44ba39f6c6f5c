// Copyright 2026 The gex developers. Distributed under the Boost Software License, Version 1.0.
// (See LICENSE or https://www.boost.org/LICENSE_1_0.txt)

#ifndef GEX_ALGEBRA_LAYOUT_HPP
#define GEX_ALGEBRA_LAYOUT_HPP

#include <gex/detail/traits.hpp>

#include <boost/container/container_fwd.hpp>
#include <boost/fusion/include/is_sequence.hpp>
#include <boost/numeric/ublas/fwd.hpp>

#include <array>
#include <cstddef>
#include <iterator>
#include <valarray> // Its overloads of std::begin must be known here.
#include <vector>

// How a container holds its elements. A pointer from data() proves little: the elements may lie at
// strides or in another order, and size() may count only rows.

namespace gex::detail {

template <class T>
using iterator_of = decltype(std::begin(std::declval<T&>()));
template <class T>
using reference_of = decltype(*std::declval<iterator_of<T>&>());
template <class T>
using element_of = bare<reference_of<T>>;
template <class T>
using value_member = typename T::value_type;
template <class T>
using size_call = decltype(std::declval<const T&>().size());
template <class T>
using rows_call = decltype(std::declval<const T&>().rows());
template <class T>
using resize_call = decltype(std::declval<T&>().resize(std::size_t{}));

template <class T>
using eigen_resize_call = decltype(std::declval<T&>().conservativeResize(0, 0));
template <class T>
using eigen_members =
    std::void_t<typename T::PlainObject, decltype(T::IsRowMajor), typename T::CoeffReturnType>;
template <class T>
using ublas_members = std::void_t<typename T::orientation_category, decltype(&T::size1)>;
template <class T>
using multi_array_members =
    std::void_t<decltype(T::dimensionality), decltype(std::declval<T&>().index_bases())>;

template <class T>
inline constexpr bool is_range = has<reference_of, T>;
template <class T>
inline constexpr bool is_fusion = boost::fusion::traits::is_sequence<T>::value;
/// A dense matrix, vector, view or expression of Eigen.
template <class T>
inline constexpr bool is_eigen = has<eigen_members, T>;
/// An `Eigen::Matrix` or `Eigen::Array`, which owns its numbers.
template <class T>
inline constexpr bool is_eigen_plain = is_eigen<T>&& has<eigen_resize_call, T>;
/// Whether the elements are `x(i, j)`. Eigen's vectors count.
template <class T>
inline constexpr bool is_matrix = is_eigen<T> || has<ublas_members, T>;
/// A `boost::multi_array`, or a view of one.
template <class T>
inline constexpr bool is_multi_array = has<multi_array_members, T>;

template <class Matrix>
auto rows_of(const Matrix& x) {
  if constexpr (is_eigen<Matrix>)
    return x.rows();
  else
    return x.size1();
}

template <class Matrix>
auto columns_of(const Matrix& x) {
  if constexpr (is_eigen<Matrix>)
    return x.cols();
  else
    return x.size2();
}

enum class storage_order { linear, by_rows, by_columns };

template <class T>
constexpr storage_order order_of() {
  if constexpr (is_eigen<T>) {
    if (T::IsVectorAtCompileTime) return storage_order::linear;
    return T::IsRowMajor ? storage_order::by_rows : storage_order::by_columns;
  } else if constexpr (is_matrix<T>) {
    return std::is_same_v<typename T::orientation_category, boost::numeric::ublas::column_major_tag>
               ? storage_order::by_columns
               : storage_order::by_rows;
  } else {
    return storage_order::linear;
  }
}

template <class T>
using pointer_data =
    std::enable_if_t<std::is_pointer_v<decltype(std::declval<T&>().data())>, size_call<T>>;
template <class T>
using ublas_data =
    std::enable_if_t<std::is_pointer_v<typename T::array_type::iterator> &&
                     std::is_same_v<typename T::array_type::value_type, typename T::value_type>>;

template <class T>
using writable_by_data_only =
    std::enable_if_t<std::is_same_v<reference_of<T>, const element_of<T>&> &&
                     std::is_same_v<decltype(std::declval<T&>().data()), element_of<T>*>>;

template <class T, class Allocator>
void as_known_array(const std::vector<T, Allocator>*);
template <class T, std::size_t N>
void as_known_array(const std::array<T, N>*);
template <class T, class Allocator, class Options>
void as_known_array(const boost::container::vector<T, Allocator, Options>*);
template <class T>
using known_array = decltype(detail::as_known_array(std::declval<T*>()));

template <class T>
constexpr bool lies_in_one_array() {
  if constexpr (is_multi_array<T> || !has<pointer_data, T>)
    return has<ublas_data, T>;
  else if constexpr (is_eigen<T>)
    return is_eigen_plain<T>;
  else if constexpr (!is_range<T> || has<writable_by_data_only, T>)
    return true; // data() and size() are the only way in.
  else
    return std::is_pointer_v<iterator_of<T>> || has<known_array, T>;
}

/// Whether `data_of(x)` points to all `size_of(x)` elements, without gaps.
template <class T>
inline constexpr bool is_contiguous = lies_in_one_array<bare<T>>();

/// Whether one index into `data_of` finds the corresponding elements of all.
template <class X, class... Y>
inline constexpr bool are_aligned = is_contiguous<X> &&
                                    ((is_contiguous<Y> &&
                                      (order_of<bare<X>>() == order_of<bare<Y>>() ||
                                       order_of<bare<X>>() == storage_order::linear ||
                                       order_of<bare<Y>>() == storage_order::linear)) &&
                                     ...);

template <class T>
auto* data_of(T& x) {
  if constexpr (has<pointer_data, T>)
    return x.data();
  else
    return x.data().begin();
}

template <class T>
std::size_t size_of(const T& x) {
  if constexpr (has<ublas_data, T>)
    return x.data().size();
  else if constexpr (has<size_call, T>)
    return static_cast<std::size_t>(x.size());
  else if constexpr (is_matrix<T>)
    return x.size1() * x.size2();
  else
    return static_cast<std::size_t>(std::distance(std::begin(x), std::end(x)));
}

} // namespace gex::detail

#endif
