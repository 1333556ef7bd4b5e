#pragma once

#include <span>
#include <type_traits>

#include "kernels/engine.h"
#include "kernels/parallel_lists.h"

// Helpers for algorithms whose moves the engine makes (see `Move`).

namespace pathfront {

/// One operand from each argument, in order. After the first, a single `Slot` serves everyone.
template <class... Others>
Operands operands_of(const Slots& first, const Others&... others) {
  Operands operands(1 + sizeof...(others), first.size());
  parallel_for(first.size(), kItemsForAThread, [&](Index begin, Index end) {
    Index row = 0;
    const auto write = [&](const auto& slots) {
      for (Index i = begin; i < end; ++i) {
        if constexpr (std::is_integral_v<std::remove_reference_t<decltype(slots)>>) {
          operands(row, i) = slots;
        } else {
          operands(row, i) = slots[i];
        }
      }
      ++row;
    };
    write(first);
    (write(others), ...);
  });
  return operands;
}

template <class Entries>
MoveTable table_of(const Entries& entries) {
  return std::as_bytes(std::span(entries.data(), static_cast<std::size_t>(entries.size())));
}

/// The slots of the given members.
Slots slots_of(const Population& population, std::span<const Member> members);

/// `count` of `slots`, drawn with replacement.
Slots random_slots(const Slots& slots, Index count, Random& random);

/// `count` new slots that hold zeros.
Slots zeros(Engine& engine, Index count);

/// A new slot with the mean of at least one. It is summed as a tree of fixed shape, so a large
/// population loses few digits, and the result does not depend on threads or chunks.
Slot mean_of(Engine& engine, Slots slots);

}  // namespace pathfront
