#include "backends/serial.h"
