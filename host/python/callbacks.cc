// A Python function as an objective or a constraint.

#include "host/python/callbacks.h"

#include <memory>
#include <utility>

namespace pathfront::python {
namespace {

/// Ctrl-C mostly lands in a callback, where a search spends its time. The batch is then finished
/// and the signal raised again, so that the search stops in good order and keeps its routes. A
/// second Ctrl-C gets through.
py::object call_past_interrupt(const py::object& function, const Paths& paths) {
  const auto call = [&] {
    const py::bytearray points(reinterpret_cast<const char*>(paths.points.data()),
                               paths.points.size_bytes());
    return function(points, paths.size());
  };
  try {
    return call();
  } catch (const py::error_already_set& error) {
    if (!error.matches(PyExc_KeyboardInterrupt)) throw;
  }
  py::object values = call();
  PyErr_SetInterrupt();
  return values;
}

/// Threads without the GIL copy and destroy problems, so they share one reference to the function.
PathCallback callback_of(py::object function) {
  const std::shared_ptr<py::object> shared(new py::object(std::move(function)),
                                           [](py::object* held) {
                                             const py::gil_scoped_acquire gil;
                                             delete held;
                                           });
  return [shared](const Paths& paths) {
    const py::gil_scoped_acquire gil;
    const py::buffer_info buffer = py::buffer(call_past_interrupt(*shared, paths)).request();
    const std::span<const double> values = doubles_in(buffer);
    return std::vector<double>(values.begin(), values.end());
  };
}

Scenario with_objective(const Scenario& scenario, const std::string& name, py::object function) {
  return scenario.with_objective(name, callback_of(std::move(function)));
}

Scenario with_constraint(const Scenario& scenario, const std::string& name, py::object function) {
  return scenario.with_constraint(name, callback_of(std::move(function)));
}

/// The function's own exception is raised again as it was.
void translate_callback_error(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const CallbackError& error) {
    try {
      std::rethrow_if_nested(error);
      set_package_error("InputError", error);
    } catch (const py::error_already_set& raised) {
      PyErr_SetObject(raised.type().ptr(), raised.value().ptr());
    }
  }
}

}  // namespace

void bind_callbacks(py::module_& core) {
  py::register_local_exception_translator(translate_callback_error);
  core.def("with_objective", with_objective).def("with_constraint", with_constraint);
}

}  // namespace pathfront::python
