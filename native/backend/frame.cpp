#include "native/backend/frame.h"

#include <algorithm>

namespace fand::native {

const std::string& Frame::value_of(Variable variable) {
  if (!loaded_.contains(variable)) {
    const auto place = static_cast<std::int64_t>(saved_.at(variable));
    loaded_[variable] = assembly_->value("load i64, ptr {}", assembly_->offset("%roots", place));
  }
  return loaded_[variable];
}

void Frame::drop_dead() {
  std::erase_if(loaded_, [&](const auto& entry) { return !liveness_->is_live(entry.first); });
  for (Slot& slot : slots_) {
    if (slot.variable && !liveness_->is_live(*slot.variable)) {
      saved_.erase(*slot.variable);
      slot = {};
    }
  }
  while (!slots_.empty() && !slots_.back().variable) {
    slots_.pop_back();
  }
}

void Frame::store(std::size_t place, const std::string& value) {
  assembly_->add("store i64 {}, ptr {}", value,
                 assembly_->offset("%roots", static_cast<std::int64_t>(place)));
}

std::string Frame::save() {
  drop_dead();
  std::size_t place = 0;
  for (const auto& [variable, value] : loaded_) {
    if (saved_.contains(variable)) {
      continue;
    }
    while (place < slots_.size() && slots_[place].variable) {
      ++place;
    }
    slots_.resize(std::max(slots_.size(), place + 1));
    slots_[place] = {variable};
    saved_[variable] = place;
    store(place, value);
  }
  for (; place < slots_.size(); ++place) {
    if (!slots_[place].variable && !slots_[place].is_zero) {
      store(place, "0");
      slots_[place].is_zero = true;
    }
  }
  loaded_.clear();
  return top();
}

void Frame::distrust_free_slots() {
  for (Slot& slot : slots_) {
    slot.is_zero = false;
  }
}

}  // namespace fand::native
