#pragma once

#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "kernels/backends.h"
#include "kernels/engine.h"

namespace pathfront::test {

/// Passes batches on to a real engine, then spoils them.
class SpoilingEngine final : public Engine {
 public:
  SpoilingEngine(const Problem& problem, std::function<void(Engine&, Population&)> spoil)
      : Engine(search_space(problem), 1, 0),
        real_(make_engine(problem, {.backend = Backend::kReference})),
        spoil_(std::move(spoil)) {}
  std::string name() const override { return "spoiling"; }
  std::string hardware() const override { return "none"; }

 private:
  void run(const Batch& batch) override {
    Population& population = *batch.population;
    if (batch.origin == Batch::Origin::kGiven) {
      real_->score(population, batch.failures);
    } else {
      population = real_->draw(population.size());
    }
    spoil_(*this, population);
  }

  std::unique_ptr<Engine> real_;
  std::function<void(Engine&, Population&)> spoil_;
};

}  // namespace pathfront::test
