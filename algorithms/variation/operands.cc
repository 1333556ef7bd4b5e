#include "algorithms/variation/operands.h"

namespace pathfront {

Slots slots_of(const Population& population, std::span<const Member> members) {
  Slots slots(members.size());
  for_each_item(slots.size(), [&](Member i) { slots[i] = population.slots[members[i]]; });
  return slots;
}

Slots random_slots(const Slots& slots, Index count, Random& random) {
  Slots drawn(count);
  for_each_item(count, random,
                [&](Member i, Random& own) { drawn[i] = slots[own.below(slots.size())]; });
  return drawn;
}

Slots zeros(Engine& engine, Index count) {
  return engine.make_unscored({.kind = Move::Kind::kSum, .entries = 0}, Operands(0, count));
}

Slot mean_of(Engine& engine, Slots slots) {
  const auto count = static_cast<float>(slots.size());
  while (slots.size() > 1) {
    const Index sums = (slots.size() + kMoveGroup - 1) / kMoveGroup;
    const Move sum{.kind = Move::Kind::kSum,
                   .scale = sums == 1 ? 1 / count : 1,
                   .entries = static_cast<int>(slots.size())};
    slots = engine.make_unscored(sum, Operands(0, sums), table_of(slots));
  }
  return slots[0];
}

}  // namespace pathfront
