#include "core/io/zip_writer.h"

#include <cpl_conv.h>

#include <atomic>

#include "core/base/error.h"
#include "core/io/gdal.h"

namespace bsps {

std::string zipped(const std::vector<std::pair<std::string, std::string>>& members) {
    static std::atomic<unsigned> count = 0;
    const std::string path = fmt::format("/vsimem/bsps_{}.zip", ++count);
    const gdal::Errors errors;
    void* zip = CPLCreateZip(path.c_str(), nullptr);
    // Office files are plain zips, and some readers refuse the fields of Zip64.
    std::string plain = "ZIP64=NO";
    std::array<char*, 2> options{plain.data(), nullptr};
    bool done = zip != nullptr;
    for (const auto& [name, contents] : members) {
        done = done && CPLCreateFileInZip(zip, name.c_str(), options.data()) == CE_None &&
               CPLWriteFileInZip(zip, contents.data(), static_cast<int>(contents.size())) == CE_None &&
               CPLCloseFileInZip(zip) == CE_None;
    }
    done = zip != nullptr && CPLCloseZip(zip) == CE_None && done;
    vsi_l_offset size = 0;
    const std::unique_ptr<GByte, gdal::Release<VSIFree>> bytes(VSIGetMemFileBuffer(path.c_str(), &size, TRUE));
    errors.check(say("Cannot pack the file"), done && bytes != nullptr);
    return {reinterpret_cast<const char*>(bytes.get()), size};
}

}  // namespace bsps
