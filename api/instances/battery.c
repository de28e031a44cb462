/* /v1/instances/{id}/battery: a game's saves, as the file that other emulators keep. */
#include <stdio.h>

#include "api/http/form.h"
#include "api/instances/instance.h"
#include "api/roms/description.h"
#include "core/formats/battery/battery.h"

bool instance_get_battery(Call *call, Error *error) {
    const Instance *instance = instance_use(call, error);
    if (!instance || !battery_save(instance->console, call_reply_bytes(call, TYPE_BYTES), error)) return false;
    char name[RESOURCE_ID_SIZE + sizeof ".sav"];
    snprintf(name, sizeof name, "%s.sav", instance->resource.id);
    call_reply_filename(call, name);
    return true;
}

bool instance_put_battery(Call *call, Error *error) {
    Instance *instance = instance_use(call, error);
    RomWarnings warnings = {0};
    if (!instance || !form_refuse(call, error)) return false;
    if (!battery_load(instance->console, call->request->body, &warnings, error)) return false;
    if (instance->recording) recorder_spoil(&instance->recorder, "a save was loaded");
    instance_changed(instance);
    description_write_warnings(&warnings, call_reply_object(call, 200));
    return true;
}
