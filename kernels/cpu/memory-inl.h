// The lane vocabulary on Highway: loads and stores.

PF_LANES Real load(const float* from) { return hn::LoadU(Floats(), from); }
PF_LANES Real load_table(const float* from) { return load(from); }
PF_LANES Whole load_table(const int* from) { return hn::LoadU(Ints(), from); }
PF_LANES void store(float* to, Real values) { hn::StoreU(values.raw, Floats(), to); }

/// Touches only `items` floats; the other lanes get 0.
PF_LANES Real load_first(const float* from, int items) {
  if (items >= kLanes) return load(from);
#if HWY_MEM_OPS_MIGHT_FAULT
  HWY_ALIGN float copy[kLanes] = {};
  for (int i = 0; i < items; ++i) copy[i] = from[i];
  return load(copy);
#else
  return hn::MaskedLoad(hn::FirstN(Floats(), items), Floats(), from);
#endif
}

PF_LANES void store_first(float* to, int items, Real values) {
  if (items >= kLanes) return store(to, values);
#if HWY_MEM_OPS_MIGHT_FAULT
  const EachLane<Real> copy(values);
  for (int i = 0; i < items; ++i) to[i] = copy[i];
#else
  hn::BlendedStore(values.raw, hn::FirstN(Floats(), items), Floats(), to);
#endif
}

PF_LANES void load_triples(const float* from, Real& x, Real& y, Real& z) {
  hn::LoadInterleaved3(Floats(), from, x.raw, y.raw, z.raw);
}

using Places = EachLane<Whole>;

// Plain loads beat the gather instruction, which many processors run as microcode.
#if HWY_TARGET == HWY_SCALAR
PF_LANES void gather_pairs(const float* table, const Places& places, Real& first, Real& second) {
  first = table[places[0]];
  second = table[places[0] + 1];
}
#else
/// The pairs of floats at half of the places, from `first` on, each loaded as one double.
PF_LANES hn::Vec<Floats> load_pairs(const float* table, const Places& places, int first) {
  const hn::Repartition<double, Floats> pairs;
  auto loaded = hn::Zero(pairs);
#pragma GCC unroll 8
  for (int i = kLanes / 2; i > 0; --i) {
    double pair;
    std::memcpy(&pair, table + places[first + i - 1], sizeof pair);
    loaded = i == kLanes / 2 ? hn::Set(pairs, pair)
                             : hn::IfThenElse(hn::FirstN(pairs, i), hn::Set(pairs, pair), loaded);
  }
  return hn::BitCast(Floats(), loaded);
}

PF_LANES void gather_pairs(const float* table, const Places& places, Real& first, Real& second) {
  const auto low = load_pairs(table, places, 0);
  const auto high = load_pairs(table, places, kLanes / 2);
  first = hn::ConcatEven(Floats(), high, low);
  second = hn::ConcatOdd(Floats(), high, low);
}
#endif

/// Reads one float past each place.
PF_LANES Real gather(const float* table, const Places& places) {
  Real wanted;
  Real next;
  gather_pairs(table, places, wanted, next);
  return wanted;
}

/// Asks the cache for the `floats` that follow one lane's place in a table.
PF_LANES void prefetch(const float* table, const Places& places, int lane, int floats) {
  constexpr int kLine = 16;
  const float* from = table + places[lane];
  for (int i = 0; i < floats; i += kLine) __builtin_prefetch(from + i);
  __builtin_prefetch(from + floats - 1);
}
