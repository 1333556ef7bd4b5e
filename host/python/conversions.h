#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <Eigen/Core>
#include <exception>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "host/missions/export.h"
#include "host/planning/evaluation.h"
#include "kernels/error.h"

// Arrays cross as plain buffers, so one build serves every version of NumPy.

namespace pathfront::python {

namespace py = pybind11;

/// Messages quote users' files and names, which need not be UTF-8.
inline py::str text_of(std::string_view bytes) {
  PyObject* text =
      PyUnicode_DecodeUTF8(bytes.data(), static_cast<Py_ssize_t>(bytes.size()), "backslashreplace");
  if (text == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::str>(text);
}

inline py::list texts_of(const std::vector<std::string>& lines) {
  py::list texts;
  for (const std::string& line : lines) texts.append(text_of(line));
  return texts;
}

template <class Number>
py::bytearray buffer_of(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

inline py::tuple tuple_of(const Evaluation& scores) {
  return py::make_tuple(scores.backend, buffer_of(scores.objectives), buffer_of(scores.violation),
                        buffer_of(scores.failures), buffer_of(scores.violations),
                        buffer_of(scores.out_of_bounds));
}

inline py::bytearray buffer_of(const Eigen::ArrayXXd& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double)};
}

/// The package passes only contiguous arrays of doubles.
inline std::span<const double> doubles_in(const py::buffer_info& buffer) {
  return {static_cast<const double*>(buffer.ptr), static_cast<std::size_t>(buffer.size)};
}

/// A table with a row for each point, as the library takes it: with a column for each.
inline Eigen::ArrayXXd points_in(const py::buffer& table) {
  const py::buffer_info buffer = table.request();
  return Eigen::ArrayXXd::Map(doubles_in(buffer).data(), buffer.shape.at(1), buffer.shape.at(0));
}

/// Runs `work`, which must touch no Python object, while other threads run Python.
template <class Work>
auto without_gil(const Work& work) {
  const py::gil_scoped_release released;
  return work();
}

/// Raises the package's exception class of this name.
inline void set_package_error(const char* kind, const std::exception& error) {
  const py::object type = py::module_::import("pathfront").attr(kind);
  PyErr_SetObject(type.ptr(), text_of(error.what()).ptr());
}

inline void translate_error(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    set_package_error("InputError", error);
  } catch (const UnsafeRouteError& error) {
    set_package_error("UnsafeRouteError", error);
  } catch (const NoRouteError& error) {
    set_package_error("NoRouteError", error);
  } catch (const EngineError& error) {
    set_package_error("EngineError", error);
  } catch (const std::system_error& error) {
    const py::tuple arguments = py::make_tuple(error.code().value(), text_of(error.what()));
    PyErr_SetObject(PyExc_OSError, arguments.ptr());
  }
}

}  // namespace pathfront::python
