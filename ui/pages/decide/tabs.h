#pragma once

#include "ui/pages/tabs.h"

namespace bsps::ui {

Tab* make_areas_tab(Document& document);
/// The cutoff between two classes, or the chance of exceeding a limit.
Tab* make_threshold_tab(Document& document);
/// The area above the limit or occupied, its mass, and totals.
Tab* make_amounts_tab(Document& document);
Tab* make_realisations_tab(Document& document);
Tab* make_next_tab(Document& document);
/// The run that is shown against another: what differs, both maps on one scale, and their difference.
Tab* make_changes_tab(Document& document);
Tab* make_drivers_tab(Document& document);
/// Which model is the most accurate and why, and which could be dropped.
Tab* make_trust_tab(Document& document);

}  // namespace bsps::ui
