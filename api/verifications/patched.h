/* The ROM of a verification that brings the patch which its movie needs. */
#pragma once

#include "api/http/form.h"
#include "api/verifications/trial.h"

/* Patches the ROM that the trial's options name, or else the stored one that the patch fits. The result is stored, and
 * its id becomes the options' ROM. */
bool store_patched_rom(Call *call, Trial *trial, const FormPart *part, Error *error);
