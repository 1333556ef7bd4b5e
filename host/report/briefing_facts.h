#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string_view>

#include "host/missions/mission_check.h"
#include "host/planning/plan.h"

namespace pathfront {

/// What a mission was held to, in words: under `conditions`, `limits` and `map`, a list of [name,
/// text] each.
nlohmann::json briefing_facts(const Scenario& scenario, const CheckConditions& conditions,
                              const MissionFile& mission);
/// Adds what the planner chose: headings and, for the chosen route of a fleet, the launch delay.
void add_planned_facts(const FlightPlan& flight, bool is_chosen, nlohmann::json& facts);

/// The `command` that made a briefing, and today's `date` in UTC. That has no time of day, so that
/// a page which is written again stays the same. SOURCE_DATE_EPOCH overrules the clock.
nlohmann::json briefing_heading(std::string_view command);

}  // namespace pathfront
