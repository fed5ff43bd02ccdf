#include "core/base/system.h"

#include <fcntl.h>
#include <unistd.h>

namespace bsps::os {

void start_flushing(const std::filesystem::path& file) {
    const int handle = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
    if (handle < 0) return;
    sync_file_range(handle, 0, 0, SYNC_FILE_RANGE_WRITE);
    ::close(handle);
}

}  // namespace bsps::os
