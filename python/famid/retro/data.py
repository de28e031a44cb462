"""Stands in for `stable_retro.data`."""

from famid.retro._game_data import GameData
from famid.retro._integrations import (
    DefaultIntegrations,
    Integrations,
    add_custom_integration,
    add_integrations,
    add_rom_folder,
    get_file_path,
    get_romfile_path,
    list_games,
    list_scenarios,
    list_states,
    path,
)

get_original_romfile_path = get_romfile_path

__all__ = [
    "DefaultIntegrations",
    "GameData",
    "Integrations",
    "add_custom_integration",
    "add_integrations",
    "add_rom_folder",
    "get_file_path",
    "get_original_romfile_path",
    "get_romfile_path",
    "list_games",
    "list_scenarios",
    "list_states",
    "path",
]
