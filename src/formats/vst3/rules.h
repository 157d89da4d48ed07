#pragma once

namespace trimpot::check {

class FormatRules;

const FormatRules& vst3Rules();

}  // namespace trimpot::check
