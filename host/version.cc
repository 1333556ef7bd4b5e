#include "host/version.h"

namespace pathfront {

std::string_view version() { return PATHFRONT_VERSION; }

}  // namespace pathfront
