#pragma once

#include "ui/pages/page.h"

namespace bsps::ui {

Page* make_data_page(Document& document);
Page* make_models_page(Document& document);
Page* make_run_page(Document& document);
Page* make_explore_page(Document& document);
Page* make_check_page(Document& document);
Page* make_decide_page(Document& document);
Page* make_share_page(Document& document);

}  // namespace bsps::ui
