#pragma once

#include "core/base/archive.h"
#include "core/settings/settings.h"

/// How tables, and the settings that hold them, lie in a project file. Field names are part of the format.
namespace bsps {

void describe(Archive& a, Notice& notice);
void describe(Archive& a, Column& column);
void describe(Archive& a, Table& table);
void describe(Archive& a, Attachment& attachment);
void describe(Archive& a, Shapes& shapes);
void describe(Archive& a, CandidateSpec& spec);

}  // namespace bsps
