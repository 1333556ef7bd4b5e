#include "host/study/sweep.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "host/io/entry.h"

namespace pathfront {
namespace {

using TomlKind = TomlValue::Kind;

/// The keys of a study that a scenario may override. An algorithm has only the first.
constexpr std::array<std::string_view, 3> kBudgetKeys = {"population", "evaluations", "time_limit"};

/// A setting of an entry, and the values that it takes in turn.
struct SweptSetting {
  enum class Place : std::uint8_t { kEntry, kParameters, kOverrides };

  Place place;
  std::string key;
  std::vector<TomlValue> values;
};

/// The value of a key in a table, which gets an empty one of this kind if it has none.
TomlValue& value_at(TomlValue& table, std::string_view key, TomlKind kind) {
  const auto found = std::ranges::find(table.items, key, &TomlValue::key);
  if (found != table.items.end()) return *found;
  return table.items.emplace_back(TomlValue{kind, std::string(key), table.line});
}

/// A lone value becomes a list of one.
void make_list(TomlValue& value) {
  if (value.kind == TomlKind::kList) return;
  TomlValue item = std::exchange(value, {TomlKind::kList, value.key, value.line});
  item.key.clear();
  value.items.push_back(std::move(item));
}

/// As an override takes it. Unlike `TomlValue::spelling`, this is never shortened.
std::string override_text(const TomlValue& value) {
  if (value.kind == TomlKind::kText) return fmt::format("{:?}", value.text);
  if (value.kind != TomlKind::kList && value.kind != TomlKind::kTable) return value.text;
  std::string items;
  for (const TomlValue& item : value.items) {
    items += fmt::format("{}{}{}", items.empty() ? "" : ", ",
                         item.key.empty() ? "" : item.key + " = ", override_text(item));
  }
  return value.kind == TomlKind::kList ? '[' + items + ']' : '{' + items + '}';
}

/// A dotted key without quotes is a table in TOML, and means the same as with them.
void add_swept_overrides(const TomlValue& table, const std::string& prefix,
                         std::vector<SweptSetting>& settings) {
  for (TomlValue member : table.items) {
    if (member.kind == TomlKind::kTable) {
      add_swept_overrides(member, prefix + member.key + '.', settings);
      continue;
    }
    make_list(member);
    settings.push_back({SweptSetting::Place::kOverrides, prefix + member.key, member.items});
  }
}

std::vector<SweptSetting> swept_settings(const TomlValue& item, const TomlValue* shared) {
  std::vector<SweptSetting> settings;
  for (const std::string_view key : kBudgetKeys) {
    const TomlValue* value = item.find(key);
    if (value == nullptr && shared != nullptr) value = shared->find(key);
    if (value == nullptr || value->kind != TomlKind::kList) continue;
    settings.push_back({SweptSetting::Place::kEntry, std::string(key), value->items});
  }
  if (const TomlValue* parameters = item.find("parameters")) {
    for (const TomlValue& parameter : parameters->items) {
      if (parameter.kind != TomlKind::kList || parameter.key.empty()) continue;
      settings.push_back({SweptSetting::Place::kParameters, parameter.key, parameter.items});
    }
  }
  if (const TomlValue* sweep = item.find("sweep")) add_swept_overrides(*sweep, "", settings);
  return settings;
}

/// Returns the words for the label.
std::string apply_setting(const SweptSetting& setting, TomlValue value, TomlValue& item) {
  std::string words = fmt::format(
      "{}={}", setting.key, value.kind == TomlKind::kText ? value.text : override_text(value));
  if (setting.place == SweptSetting::Place::kOverrides) {
    TomlValue& overrides = value_at(item, "set", TomlKind::kList);
    make_list(overrides);
    const bool removes = value.kind == TomlKind::kText && value.text == "none";
    overrides.items.push_back({.kind = TomlKind::kText,
                               .line = value.line,
                               .text = removes ? words : setting.key + '=' + override_text(value)});
    return words;
  }
  TomlValue& table = setting.place == SweptSetting::Place::kEntry
                         ? item
                         : value_at(item, "parameters", TomlKind::kTable);
  value.key = setting.key;
  value_at(table, setting.key, TomlKind::kNumber) = std::move(value);
  return words;
}

/// Adds a copy of `item` for each combination of the settings, of which the last varies fastest.
void add_combinations(TomlValue item, std::span<const SweptSetting> settings,
                      const std::string& words, std::vector<TomlValue>& items) {
  if (settings.empty()) {
    if (const TomlValue* name = item.find("name"); name != nullptr && !item.find("label")) {
      TomlValue label = *name;
      label.key = "label";
      item.items.push_back(std::move(label));
    }
    if (item.find("label") != nullptr && !words.empty()) {
      value_at(item, "label", TomlKind::kText).text += " (" + words + ')';
    }
    items.push_back(std::move(item));
    return;
  }
  for (const TomlValue& value : settings.front().values) {
    TomlValue copy = item;
    const std::string own = apply_setting(settings.front(), value, copy);
    add_combinations(std::move(copy), settings.subspan(1),
                     words.empty() ? own : fmt::format("{}, {}", words, own), items);
  }
}

/// `shared` has the budget for the items that lack their own, and is null for algorithms.
void expand_list(TomlValue& list, const std::vector<Entry>& entries, const TomlValue* shared) {
  std::vector<TomlValue> items;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    TomlValue item = list.kind == TomlKind::kList ? list.items[i] : list;
    item.key.clear();
    if (entries[i].is_table()) entries[i]["sweep"].members();  // Refuses all but a table.
    const std::vector<SweptSetting> settings = swept_settings(item, shared);
    std::erase_if(item.items, [](const TomlValue& member) { return member.key == "sweep"; });
    if (settings.empty()) {
      items.push_back(std::move(item));
      continue;
    }
    std::size_t combinations = 1;
    for (const SweptSetting& setting : settings) {
      if (setting.values.empty()) entries[i].fail(setting.key + " lists no value");
      combinations *= setting.values.size();
      if (items.size() + combinations <= size_limits::kStudyEntries) continue;
      entries[i].fail(fmt::format("expands to more than {} entries", size_limits::kStudyEntries));
    }
    if (item.kind != TomlKind::kTable) {
      item.key = "name";
      item = {.line = item.line, .items = {item}};
    }
    add_combinations(std::move(item), settings, "", items);
  }
  list = {.kind = TomlKind::kList, .key = list.key, .line = list.line, .items = std::move(items)};
}

}  // namespace

void expand_sweeps(TomlValue& study, std::string_view file) {
  const TomlValue original = study;
  const Entry root(original, file);
  for (TomlValue& member : study.items) {
    if (member.key != "scenarios" && member.key != "algorithms") continue;
    expand_list(member, root[member.key].items(size_limits::kStudyEntries),
                member.key == "scenarios" ? &original : nullptr);
  }
  std::erase_if(study.items, [](const TomlValue& member) {
    return member.kind == TomlKind::kList && std::ranges::count(kBudgetKeys, member.key) > 0;
  });
}

}  // namespace pathfront
