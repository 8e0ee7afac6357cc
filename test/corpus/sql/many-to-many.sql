-- { users { teams { name } teamsCount } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(teams_6."name"::text)::text, 'null')
     from (
       select teams_5."code" as key_0
       from "public"."memberships" memberships_4 cross join "public"."teams" teams_5
       where memberships_4."user_id" = users_page_2.id_1 and teams_5."code" = memberships_4."team_code"
       group by 1) teams_keys_3
      cross join lateral (
       select teams_6."code", teams_6."name" from "public"."teams" teams_6 where teams_6."code" = teams_keys_3.key_0 offset 0) teams_6
     order by teams_6."code" limit 100001),
    ',') || ']' as v
  from (
    select users_1."id" as sort_0, users_1."id" as id_1 from "public"."users" users_1 where users_1."deleted_at" is null order by 1
    limit 100001) users_page_2
  order by users_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(teams_6.`name` is null, 'null', json_quote(convert(teams_6.`name` using utf8mb4)))),
        ',')
       order by teams_6.`code` separator ''),
      ''),
     count(*), ']')
   from (
     select teams_5.`code` as key_0
     from `memberships` memberships_4 cross join `teams` teams_5
     where memberships_4.`user_id` = users_page_2.id_1 and teams_5.`code` = memberships_4.`team_code`
     group by 1) teams_keys_3
    straight_join `teams` teams_6
   where teams_6.`code` = teams_keys_3.key_0)) as v
from (
  select users_1.`id` as sort_0, users_1.`id` as id_1
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 100001) users_page_2
order by users_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (teams_8.`name` is null, 'null', json_quote(convert (teams_8.`name` using utf8mb4)))),
        ',')
       order by teams_8.`code` separator ''),
      ''),
     count(*), ']')
   from (
     select users_5.`id` as origin_0, teams_7.`code` as key_0
     from (
       select distinct users_page_2.id_1 as key_0
       from (
         select users_1.`id` as sort_0, users_1.`id` as id_1
         from `users` users_1
         where users_1.`deleted_at` is null
         order by users_1.`id` limit 100001) users_page_2) users_origins_4
      straight_join `users` users_5 cross join `memberships` memberships_6 cross join `teams` teams_7
     where users_5.`id` = users_origins_4.key_0 and memberships_6.`user_id` = users_5.`id` and teams_7.`code` = memberships_6.`team_code`
     group by 1, 2) teams_keys_3
    straight_join `teams` teams_8
   where teams_keys_3.origin_0 = users_page_2.id_1 and teams_8.`code` = teams_keys_3.key_0)) as v
from (
  select users_1.`id` as sort_0, users_1.`id` as id_1
  from `users` users_1
  where users_1.`deleted_at` is null
  order by users_1.`id` limit 100001) users_page_2
order by users_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (
    select '[' || coalesce(group_concat(json_quote(cast(teams_6."name" as text)), ',' order by teams_6."code"), '') || ']'
    from (
      select teams_5."code" as key_0
      from "memberships" memberships_4 cross join "teams" teams_5
      where
       (random() & 255 or joinery_tick (memberships_4."id")) and memberships_4."user_id" = users_page_2.id_1
       and (random() & 255 or joinery_tick (teams_5."code")) and teams_5."code" = memberships_4."team_code"
      group by 1) teams_keys_3
     cross join "teams" teams_6
    where teams_6."code" = teams_keys_3.key_0) as v
  from (
    select users_1."id" as sort_0, users_1."id" as id_1
    from "users" users_1
    where (random() & 255 or joinery_tick (users_1."id")) and users_1."deleted_at" is null
    order by users_1."id" limit 100001) users_page_2
  order by users_page_2.sort_0 limit -1 offset 0) r;
