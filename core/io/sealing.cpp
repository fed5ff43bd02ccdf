#include "core/io/sealing.h"

#include <cpl_string.h>
#include <cpl_vsi_virtual.h>

#include "core/base/text.h"
#include "core/io/gdal.h"

namespace bsps {

void seal_process() {
    CPLSetErrorHandler(CPLQuietErrorHandler);
    GDALSetCacheMax64(std::int64_t{112} << 20U);
    OSRSetPROJEnableNetwork(FALSE);
    // GDAL keeps pointers to the prefixes.
    static const CPLStringList prefixes = CPLStringList(VSIGetFileSystemsPrefixes()).AddString("/vsicurl?");
    // It does not free a handler that is replaced, and several prefixes share one, so they are kept for good.
    static auto& replaced = *new std::vector<VSIFilesystemHandler*>;
    for (int i = 0; i < prefixes.size(); ++i) {
        if (among(prefixes[i], "/vsimem/ /vsizip/ /vsigzip/ /vsisubfile/")) continue;
        VSIFilesystemPluginCallbacksStruct* refusing = VSIAllocFilesystemPluginCallbacksStruct();
        refusing->open = [](void*, const char*, const char*) -> void* { return nullptr; };
        refusing->stat = [](void*, const char*, VSIStatBufL*, int) { return -1; };
        replaced.push_back(VSIFileManager::GetHandler(prefixes[i]));
        VSIInstallPluginHandler(prefixes[i], refusing);
        VSIFreeFilesystemPluginCallbacksStruct(refusing);
    }
}

}  // namespace bsps
