#pragma once

#include "ui/pages/tabs.h"

namespace bsps::ui {

Tab* make_scores_tab(Document& document);
Tab* make_variogram_tab(Document& document);
Tab* make_validation_tab(Document& document);
Tab* make_convergence_tab(Document& document);
Tab* make_model_tab(Document& document);
Tab* make_runs_tab(Document& document);

}  // namespace bsps::ui
