-- { teams { peopleCount } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select coalesce((+ (
      select count(*)
      from (
        select users_4."id" as key_0
        from "public"."users" users_4
        where users_4."team_code" = teams_page_2.code_1 and users_4."deleted_at" is null
        union
        select users_6."id" as key_0
        from "public"."memberships" memberships_5 cross join "public"."users" users_6
        where memberships_5."team_code" = teams_page_2.code_1 and users_6."id" = memberships_5."user_id" and users_6."deleted_at" is null
        union
        select users_10."id" as key_0
        from jsonb_array_elements((
           select jsonb_object_agg(k, v)
           from (
             select (options_elements_8.v #>> '{}')::text::text::text as k, jsonb_agg(distinct jsonb_build_array(users_7."id"::text)) as v
             from
              "public"."users" users_7
              cross join jsonb_array_elements(
               case when jsonb_typeof((users_7."options" -> 'team_codes')) = 'array' then (users_7."options" -> 'team_codes') end
              ) with ordinality options_elements_8 (v, n)
             group by 1) g
           where k is not null) -> teams_page_2.code_1::text) options_keys_9 (v)
         cross join lateral (
          select users_10."id", users_10."deleted_at", users_10."options"
          from "public"."users" users_10
          where users_10."id" = (options_keys_9.v ->> 0)::bigint offset 0) users_10
         cross join jsonb_array_elements(
          case when jsonb_typeof((users_10."options" -> 'team_codes')) = 'array' then (users_10."options" -> 'team_codes') end
         ) with ordinality options_elements_11 (v, n)
        where users_10."deleted_at" is null and teams_page_2.code_1 = (options_elements_11.v #>> '{}')::text::text) users_keys_3
       cross join lateral (select users_12."id" from "public"."users" users_12 where users_12."id" = users_keys_3.key_0 offset 0) users_12)
    )::text, 'null') as v
  from (select teams_1."code" as sort_0, teams_1."code" as code_1 from "public"."teams" teams_1 order by 1 limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((
    select count(*)
    from (
      select users_4.`id` as key_0
      from `users` users_4
      where users_4.`team_code` = teams_page_2.code_1 and users_4.`deleted_at` is null
      union
      select users_6.`id` as key_0
      from `memberships` memberships_5 cross join `users` users_6
      where memberships_5.`team_code` = teams_page_2.code_1 and users_6.`id` = memberships_5.`user_id` and users_6.`deleted_at` is null
      union
      select users_10.`id` as key_0
      from (select distinct convert(cast(left(convert(convert(
              convert(case when json_type(options_elements_8.v) <> 'NULL' then json_unquote(options_elements_8.v) end using utf8mb4
              ) collate utf8mb4_bin using utf8mb4) using `utf8mb4`) collate `utf8mb4_bin`,
            100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` as named,
         users_7.`id` as key_0
        from
         `users` users_7
         cross join json_table(
          case
           when json_type(json_extract(users_7.`options`, '$."team_codes"')) = 'ARRAY' then json_extract(users_7.`options`, '$."team_codes"')
          end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_8) options_keys_9
       straight_join `users` users_10
       cross join json_table(
        case
         when json_type(json_extract(users_10.`options`, '$."team_codes"')
         ) = 'ARRAY' then json_extract(users_10.`options`, '$."team_codes"')
        end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_11
      where
       options_keys_9.named = convert(cast(left(teams_page_2.code_1, 100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin`
       and users_10.`id` = options_keys_9.key_0 and users_10.`deleted_at` is null
       and teams_page_2.code_1 = convert(convert(
         convert(case when json_type(options_elements_11.v) <> 'NULL' then json_unquote(options_elements_11.v) end using utf8mb4
         ) collate utf8mb4_bin using utf8mb4) using `utf8mb4`) collate `utf8mb4_bin`) users_keys_3
     straight_join `users` users_12
    where users_12.`id` = users_keys_3.key_0),
   'null')) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  coalesce((
    select count(*)
    from (
      select teams_5.`code` as origin_0, users_6.`id` as key_0
      from (
        select distinct teams_page_2.code_1 as key_0
        from
         (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
       ) teams_origins_4 straight_join `teams` teams_5 cross join `users` users_6
      where teams_5.`code` = teams_origins_4.key_0 and users_6.`team_code` = teams_5.`code` and users_6.`deleted_at` is null
      union
      select teams_8.`code` as origin_0, users_10.`id` as key_0
      from (
        select distinct teams_page_2.code_1 as key_0
        from
         (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
       ) teams_origins_7 straight_join `teams` teams_8 cross join `memberships` memberships_9 cross join `users` users_10
      where
       teams_8.`code` = teams_origins_7.key_0 and memberships_9.`team_code` = teams_8.`code` and users_10.`id` = memberships_9.`user_id`
       and users_10.`deleted_at` is null
      union
      select teams_12.`code` as origin_0, users_16.`id` as key_0
      from (
        select distinct teams_page_2.code_1 as key_0
        from
         (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
       ) teams_origins_11 straight_join `teams` teams_12
       cross join (select distinct convert (cast(left (convert (convert (
              convert (case when json_type(options_elements_14.v) <> 'NULL' then json_unquote(options_elements_14.v) end using utf8mb4
              ) collate utf8mb4_bin using utf8mb4) using `utf8mb4`) collate `utf8mb4_bin`,
            100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin` as named,
         users_13.`id` as key_0
        from
         `users` users_13
         cross join json_table (case when json_type(
            json_extract(case when json_valid(users_13.`options`) then convert (users_13.`options` using utf8mb4) end, '$."team_codes"')
           ) = 'ARRAY' then json_extract(
            case when json_valid(users_13.`options`) then convert (users_13.`options` using utf8mb4) end, '$."team_codes"')
          end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_14) options_keys_15
       straight_join `users` users_16
       cross join json_table (case when json_type(
          json_extract(case when json_valid(users_16.`options`) then convert (users_16.`options` using utf8mb4) end, '$."team_codes"')
         ) = 'ARRAY' then json_extract(
          case when json_valid(users_16.`options`) then convert (users_16.`options` using utf8mb4) end, '$."team_codes"')
        end, '$[*]' columns (n for ordinality, v json path '$')) options_elements_17
      where
       teams_12.`code` = teams_origins_11.key_0
       and options_keys_15.named = convert (cast(left (teams_12.`code`, 100) as char(100)) using `utf8mb4`) collate `utf8mb4_bin`
       and users_16.`id` = options_keys_15.key_0 and users_16.`deleted_at` is null
       and teams_12.`code` = convert (convert (
         convert (case when json_type(options_elements_17.v) <> 'NULL' then json_unquote(options_elements_17.v) end using utf8mb4
         ) collate utf8mb4_bin using utf8mb4) using `utf8mb4`) collate `utf8mb4_bin`) users_keys_3
     straight_join `users` users_18
    where users_keys_3.origin_0 = teams_page_2.code_1 and users_18.`id` = users_keys_3.key_0),
   'null')) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select json_quote((
     select count(*)
     from (
       select users_4."id" as key_0
       from "users" users_4
       where (random() & 255 or joinery_tick (users_4."id")) and users_4."team_code" = teams_page_2.code_1 and users_4."deleted_at" is null
       union
       select users_6."id" as key_0
       from "memberships" memberships_5 cross join "users" users_6
       where
        (random() & 255 or joinery_tick (memberships_5."id")) and memberships_5."team_code" = teams_page_2.code_1
        and (random() & 255 or joinery_tick (users_6."id")) and users_6."id" = memberships_5."user_id" and users_6."deleted_at" is null
       union
       select users_10."id" as key_0
       from (with kept as materialized (select distinct cast(
             case when options_elements_8.type in ('true', 'false') then options_elements_8.type else options_elements_8.value || ''
             end as text) as named,
            users_7."id" as key_0
           from
            "users" users_7
            cross join json_each(
             case
              when json_type((case when json_valid(users_7."options", 5) then users_7."options" end -> '$."team_codes"')
              ) = 'array' then (case when json_valid(users_7."options", 5) then users_7."options" end -> '$."team_codes"')
             end) options_elements_8
           where (random() & 255 or joinery_tick (users_7."id")))
         select *
         from kept) options_keys_9
        cross join "users" users_10
        cross join json_each(
         case
          when json_type((case when json_valid(users_10."options", 5) then users_10."options" end -> '$."team_codes"')
          ) = 'array' then (case when json_valid(users_10."options", 5) then users_10."options" end -> '$."team_codes"')
         end) options_elements_11
       where
        options_keys_9.named = teams_page_2.code_1 and users_10."id" = options_keys_9.key_0 and users_10."deleted_at" is null
        and teams_page_2.code_1 = cast(
         case when options_elements_11.type in ('true', 'false') then options_elements_11.type else options_elements_11.value || ''
         end as text)) users_keys_3
      cross join "users" users_12
     where users_12."id" = users_keys_3.key_0)) as v
  from (
    select teams_1."code" as sort_0, teams_1."code" as code_1
    from "teams" teams_1
    where (random() & 255 or joinery_tick (teams_1."code"))
    order by teams_1."code" limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit -1 offset 0) r;
