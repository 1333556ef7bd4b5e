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

/// Gathering each pair as one 64-bit item halves the loads.
PF_LANES void gather_pairs(const float* table, Whole index, Real& first, Real& second) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  const hn::Repartition<std::int64_t, Floats> pairs;
  const auto* base = reinterpret_cast<const std::int64_t*>(table);
  const auto lower = hn::ShiftLeft<2>(hn::PromoteTo(pairs, hn::LowerHalf(index.raw)));
  const auto upper =
      hn::ShiftLeft<2>(hn::PromoteTo(pairs, hn::UpperHalf(hn::Half<Ints>(), index.raw)));
  const auto low = hn::BitCast(Floats(), hn::GatherOffset(pairs, base, lower));
  const auto high = hn::BitCast(Floats(), hn::GatherOffset(pairs, base, upper));
  first = hn::ConcatEven(Floats(), high, low);
  second = hn::ConcatOdd(Floats(), high, low);
#else
  first = gather(table, index);
  second = gather(table + 1, index);
#endif
}

/// In samples: some hundreds of cycles of work, which is what a miss takes.
inline constexpr int kPrefetchDistance = 16;

/// Asks the cache for square windows of terrain, one for each lane.
class Prefetcher {
 public:
  PF_LANES explicit Prefetcher(Whole corners) : corners_(corners) {}

  template <int kSide>
  PF_LANES void fetch(int lane, const float* heights, std::ptrdiff_t stride) const {
    constexpr int kSecondLevel = 2;  // More of these can be under way than of fetches into L1.
    const float* window = heights + corners_[lane];
    for (int row = 0; row < kSide; ++row) {
      __builtin_prefetch(window + row * stride, 0, kSecondLevel);
      if (kSide <= 4) __builtin_prefetch(window + row * stride + kSide - 1, 0, kSecondLevel);
    }
  }

 private:
  EachLane<Whole> corners_;
};
