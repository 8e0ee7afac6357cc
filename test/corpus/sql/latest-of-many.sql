-- { teams { latestPost { title } } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (select '[' || array_to_string(array(
     select coalesce(to_json(posts_7."title"::text)::text, 'null')
     from (
       select posts_6."id" as key_0
       from "public"."memberships" memberships_4 cross join "public"."users" users_5 cross join "public"."posts" posts_6
       where
        memberships_4."team_code" = teams_page_2.code_1 and users_5."id" = memberships_4."user_id" and users_5."deleted_at" is null
        and posts_6."user_id" = users_5."id" and posts_6."deleted_at" is null
       group by 1) posts_keys_3
      cross join lateral (
       select posts_7."id", posts_7."published_at", posts_7."title" from "public"."posts" posts_7 where posts_7."id" = posts_keys_3.key_0
       offset 0) posts_7
     order by posts_7."published_at" desc nulls last, posts_7."id" limit 1),
    ',') || ']' as v
  from (select teams_1."code" as sort_0, teams_1."code" as code_1 from "public"."teams" teams_1 order by 1 limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if(posts_page_8.title_2 is null, 'null', json_quote(convert(posts_page_8.title_2 using utf8mb4)))),
        ',')
       order by
        if(connection_id(), posts_page_8.sort_0 is null, null), if(connection_id(), posts_page_8.sort_0, null) desc,
        posts_page_8.sort_1 separator ''),
      ''),
     count(*), ']')
   from (
     select posts_7.`published_at` as sort_0, posts_7.`id` as sort_1, posts_7.`title` as title_2
     from (
       select posts_6.`id` as key_0
       from `memberships` memberships_4 cross join `users` users_5 cross join `posts` posts_6
       where
        memberships_4.`team_code` = teams_page_2.code_1 and users_5.`id` = memberships_4.`user_id` and users_5.`deleted_at` is null
        and posts_6.`user_id` = users_5.`id` and posts_6.`deleted_at` is null
       group by 1) posts_keys_3
      straight_join `posts` posts_7
     where posts_7.`id` = posts_keys_3.key_0
     order by posts_7.`published_at` desc, posts_7.`id` limit 1) posts_page_8)) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  (select concat(
     '[',
     coalesce(group_concat(concat(concat(
         cast('' as char(16777216) character set utf8mb4),
         if (posts_9.`title` is null, 'null', json_quote(convert (posts_9.`title` using utf8mb4)))),
        ',')
       order by posts_9.`published_at` is null, posts_9.`published_at` desc, posts_9.`id` separator '' limit 1),
      ''),
     least(count(*), 1), ']')
   from (
     select teams_5.`code` as origin_0, posts_8.`id` as key_0
     from (
       select distinct teams_page_2.code_1 as key_0
       from
        (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
      ) teams_origins_4 straight_join `teams` teams_5 cross join `memberships` memberships_6 cross join `users` users_7
      cross join `posts` posts_8
     where
      teams_5.`code` = teams_origins_4.key_0 and memberships_6.`team_code` = teams_5.`code` and users_7.`id` = memberships_6.`user_id`
      and users_7.`deleted_at` is null and posts_8.`user_id` = users_7.`id` and posts_8.`deleted_at` is null
     group by 1, 2) posts_keys_3
    straight_join `posts` posts_9
   where posts_keys_3.origin_0 = teams_page_2.code_1 and posts_9.`id` = posts_keys_3.key_0)) as v
from (select teams_1.`code` as sort_0, teams_1.`code` as code_1 from `teams` teams_1 order by teams_1.`code` limit 100001) teams_page_2
order by teams_page_2.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (select (select '[' || coalesce(
      group_concat(json_quote(cast(posts_page_8.title_2 as text)), ',' order by posts_page_8.sort_0 desc nulls last, posts_page_8.sort_1),
      '') || ']'
    from (select coalesce(
        case
         when typeof(posts_7."published_at") = 'text' then strftime('%Y-%m-%dT%H:%M:%S', posts_7."published_at") || case
          when instr(posts_7."published_at", '.') then substr(
           printf('%.6f', min(cast(substr(posts_7."published_at", instr(posts_7."published_at", '.')) as real), 0.999999)), 2)
          else '.000000'
         end
         else strftime(
          '%Y-%m-%dT%H:%M:%f', case when abs(posts_7."published_at") > 1e11 then posts_7."published_at" / 1000.0 else posts_7."published_at"
          end, 'auto') || '000'
        end, posts_7."published_at") as sort_0,
       posts_7."id" as sort_1, posts_7."title" as title_2
      from (
        select posts_6."id" as key_0
        from "memberships" memberships_4 cross join "users" users_5 cross join "posts" posts_6
        where
         (random() & 255 or joinery_tick (memberships_4."id")) and memberships_4."team_code" = teams_page_2.code_1
         and (random() & 255 or joinery_tick (users_5."id")) and users_5."id" = memberships_4."user_id" and users_5."deleted_at" is null
         and (random() & 255 or joinery_tick (posts_6."id")) and posts_6."user_id" = users_5."id" and posts_6."deleted_at" is null
        group by 1) posts_keys_3
       cross join "posts" posts_7
      where posts_7."id" = posts_keys_3.key_0
      order by coalesce(
        case
         when typeof(posts_7."published_at") = 'text' then strftime('%Y-%m-%dT%H:%M:%S', posts_7."published_at") || case
          when instr(posts_7."published_at", '.') then substr(
           printf('%.6f', min(cast(substr(posts_7."published_at", instr(posts_7."published_at", '.')) as real), 0.999999)), 2)
          else '.000000'
         end
         else strftime(
          '%Y-%m-%dT%H:%M:%f', case when abs(posts_7."published_at") > 1e11 then posts_7."published_at" / 1000.0 else posts_7."published_at"
          end, 'auto') || '000'
        end, posts_7."published_at") desc nulls last,
       posts_7."id"
      limit 1) posts_page_8) as v
  from (
    select teams_1."code" as sort_0, teams_1."code" as code_1
    from "teams" teams_1
    where (random() & 255 or joinery_tick (teams_1."code"))
    order by teams_1."code" limit 100001) teams_page_2
  order by teams_page_2.sort_0 limit -1 offset 0) r;
