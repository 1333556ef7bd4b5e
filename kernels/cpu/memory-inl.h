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

template <int kColumns, class Tag>
PF_LANES hn::Vec<Tag> load_rows(Tag tag, const float* from, std::ptrdiff_t stride) {
  constexpr int kRows = static_cast<int>(hn::MaxLanes(Tag())) / kColumns;
  if constexpr (kRows == 1) {
    return hn::LoadU(tag, from);
  } else {
    const hn::Half<Tag> half;
    return Combine(tag, load_rows<kColumns>(half, from + kRows / 2 * stride, stride),
                   load_rows<kColumns>(half, from, stride));
  }
}

/// As many rows of `kColumns` floats as fill the lanes.
template <int kColumns>
PF_LANES Real load_tile(const float* from, int stride) {
  return load_rows<kColumns>(Floats(), from, stride);
}

PF_LANES Real gather(const float* table, Whole index) {
  return hn::GatherIndex(Floats(), table, index.raw);
}

PF_LANES void gather_pairs(const float* table, Whole index, Real& first, Real& second) {
  first = gather(table, index);
  second = gather(table + 1, index);
}
