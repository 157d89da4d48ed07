#pragma once

#include "command.h"

namespace trimpot::cli {

void addScan(Command& root);
void addInfo(Command& root);
void addRender(Command& root);
void addSample(Command& root);
void addVerify(Command& root);
void addConvert(Command& root);
void addBatch(Command& root);
void addPreset(Command& root);
void addCheck(Command& root);
void addDiff(Command& root);
void addMeasure(Command& root);
void addCompare(Command& root);
void addMatch(Command& root);
void addTest(Command& root);
void addPages(Command& root);
void addLive(Command& root);
void addEdit(Command& root);
void addDevices(Command& root);
/// `completion` and `manual`, which describe all the others.
void addSelfDescriptions(Command& root);

}  // namespace trimpot::cli
