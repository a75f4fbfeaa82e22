"""The service's settings. Each is read from the environment variable GIVENS_<FIELD>."""

from typing import Annotated, Any

from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from app.errors import BadInput
from app.limits import MIB, Limits
from app.solver.cpus import usable_cpus


class Settings(BaseSettings, Limits):
    model_config = SettingsConfigDict(env_prefix="GIVENS_", frozen=True, env_ignore_empty=True)

    max_seconds: PositiveFloat = 60
    max_upload_seconds: PositiveFloat = 120
    workers: PositiveInt = Field(default_factory=lambda: min(4, max(2, usable_cpus())))
    max_worker_bytes: PositiveInt = 3072 * MIB
    max_queue: NonNegativeInt = 32
    max_waiting_bytes: PositiveInt = 512 * MIB
    cors_origins: Annotated[list[str], NoDecode] = []
    root_path: str = ""
    access_log: bool = False

    @field_validator("cors_origins", mode="before")
    @classmethod
    def _listed(cls, value: Any) -> Any:
        return value.replace(",", " ").split() if isinstance(value, str) else value

    @field_validator("root_path")
    @classmethod
    def _prefix(cls, value: str) -> str:
        return f"/{value.strip('/')}".rstrip("/")

    def limits(self) -> Limits:
        return Limits(**self.model_dump(include=set(Limits.model_fields)))


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        fault = error.errors()[0]
        raise BadInput(f"GIVENS_{str(fault['loc'][0]).upper()} is not valid: {fault['msg']}.") from None
