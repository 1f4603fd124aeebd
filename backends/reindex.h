#include "matrix/reindex.h"
