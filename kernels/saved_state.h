#pragma once

#include <string>
#include <string_view>

#include "kernels/state_visitor.h"

// Turns visited state into bytes and back. Resident genes are saved with it, so the state can be
// loaded into another engine. The bytes suit only the build that made them.

namespace pathfront {

class Engine;

class StateSaver final : public StateVisitor {
 public:
  /// The engine may be null if nothing is resident.
  explicit StateSaver(Engine* engine = nullptr) : engine_(engine) {}

  std::string take_bytes() { return std::move(bytes_); }

 private:
  void visit_bytes(void* data, std::size_t size) override;
  void visit_slots(Slots& held) override;

  Engine* engine_;
  std::string bytes_;
};

/// Throws `InputError` if the parts that it is shown are not of the sizes that were saved.
class StateLoader final : public StateVisitor {
 public:
  /// `bytes` must outlive it.
  explicit StateLoader(std::string_view bytes, Engine* engine = nullptr)
      : engine_(engine), bytes_(bytes) {}

  /// Throws `InputError` if any bytes are left over.
  void finish() const;

 private:
  void visit_bytes(void* data, std::size_t size) override;
  void visit_slots(Slots& held) override;
  void read(void* data, std::size_t size);

  Engine* engine_;
  std::string_view bytes_;
};

}  // namespace pathfront
