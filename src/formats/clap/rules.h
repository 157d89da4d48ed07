#pragma once

namespace trimpot::check {

class FormatRules;

const FormatRules& clapRules();

}  // namespace trimpot::check
