// fmt's compiled half. Debian ships it only as a shared library whose name changes with each release, and neither a
// plugin nor a wheel should depend on that.
#include <fmt/format-inl.h>
