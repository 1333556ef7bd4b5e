#pragma once

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <type_traits>
#include <vector>

#include "kernels/population.h"

namespace pathfront {

/// Goes through everything that a search remembers from one step to the next, in a fixed order, and
/// may read or overwrite each part. An engine uses that to learn which slots are still in use, and
/// it is all that saving and restoring a search needs. A class lists its state like this:
///
///     void visit(StateVisitor& visitor) { visitor(population_, generation_); }
///
/// Settings and scratch memory are left out. A part may be plain data, a string, a vector, a deque,
/// an optional, an Eigen array, a `Population`, or a class with a `visit` of its own. Plain data is
/// copied byte for byte, so it must hold no pointer.
class StateVisitor {
 public:
  virtual ~StateVisitor() = default;

  template <class... Parts>
  void operator()(Parts&... parts) {
    (visit_part(parts), ...);
  }
  /// For slots that are held outside a population, such as those of a swarm's velocities.
  void slots(Slots& held) {
    visit_shape(held);
    visit_slots(held);
  }

 private:
  virtual void visit_bytes(void* data, std::size_t size) = 0;
  /// Their number has been visited already.
  virtual void visit_slots(Slots& held) = 0;

  template <class Array>
  void visit_shape(Array& array) {
    Index rows = array.rows();
    Index columns = array.cols();
    (*this)(rows, columns);
    array.resize(rows, columns);
  }

  void visit_part(Population& population) {
    (*this)(population.genes, population.objectives, population.violations, population.violation);
    slots(population.slots);
  }

  template <class Items>
  void visit_size(Items& items) {
    std::size_t size = items.size();
    visit_part(size);
    items.resize(size);
  }

  void visit_part(std::string& text) {
    visit_size(text);
    visit_bytes(text.data(), text.size());
  }

  template <class Item>
  void visit_part(std::vector<Item>& items) {
    visit_size(items);
    if constexpr (std::is_arithmetic_v<Item>) {
      visit_bytes(items.data(), items.size() * sizeof(Item));
    } else {
      for (Item& item : items) visit_part(item);
    }
  }

  template <class Item>
  void visit_part(std::deque<Item>& items) {
    visit_size(items);
    for (Item& item : items) visit_part(item);
  }

  template <class Item>
  void visit_part(std::optional<Item>& item) {
    bool present = item.has_value();
    visit_part(present);
    if (!present) return item.reset();
    visit_part(item ? *item : item.emplace());
  }

  template <class Part>
  void visit_part(Part& part) {
    if constexpr (requires { part.visit(*this); } && !requires { part.rows(); }) {
      part.visit(*this);
    } else if constexpr (requires { part.rows(); }) {
      visit_shape(part);
      visit_bytes(part.data(), part.size() * sizeof(*part.data()));
    } else {
      static_assert(std::is_trivially_copyable_v<Part>, "give it a visit(StateVisitor&)");
      visit_bytes(&part, sizeof part);
    }
  }
};

}  // namespace pathfront
