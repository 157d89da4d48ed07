// The program that `trimpot live` runs its plugins in.
#include "live/session.h"

int main() { trimpot::WorkerSide::runSpawned(trimpot::live::serveLive); }
