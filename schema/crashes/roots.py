"""This domain's parts of the root types."""

from schema.crashes.campaigns import CampaignMutations, CampaignQueries
from schema.crashes.groups import CountQueries
from schema.crashes.jobs import JobMutations, JobQueries
from schema.crashes.types import CrashQueries

QUERIES: tuple[type, ...] = (CrashQueries, CountQueries, JobQueries, CampaignQueries)
MUTATIONS: tuple[type, ...] = (JobMutations, CampaignMutations)
